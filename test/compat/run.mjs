// Usage: node test/compat/run.mjs [name...] [--list] [--write] [--keep]
//
// Packs the package, installs it in empty projects and runs each combination whose name starts with one of the names.
//   --list   prints the combinations
//   --write  puts those that passed in test/compat/README.md. Without it, a row that differs fails the run.
//   --keep   leaves the temporary folder in place, to look into a failure
//
// A combination is { name, checks, run(trial) }, where `run` rejects if it fails.
import { availableParallelism } from 'node:os';
import { parseArgs } from 'node:util';
import { bundles } from './combinations/bundles.mjs';
import { command } from './combinations/command.mjs';
import { compilers } from './combinations/compilers.mjs';
import { entries } from './combinations/entries.mjs';
import { gettingStarted } from './combinations/getting-started.mjs';
import { libraries } from './combinations/libraries.mjs';
import { metrics } from './combinations/metrics.mjs';
import { packaging } from './combinations/packaging.mjs';
import { recipes } from './combinations/recipes.mjs';
import { streams } from './combinations/streams.mjs';
import { testRunners } from './combinations/test-runners.mjs';
import { types } from './combinations/types.mjs';
import { wrapper } from './combinations/wrapper.mjs';
import { stopChildren } from './harness/execute.mjs';
import { rowOf, tableDifferences, writeTables } from './harness/table.mjs';
import { Skipped, Trial } from './harness/trial.mjs';
import { Workspace } from './harness/workspace.mjs';

const GROUPS = {
  'Getting started': gettingStarted,
  Recipes: recipes,
  'Compilers and runtimes': compilers,
  'The oldest and newest Nodes': wrapper,
  'Bundles and the browser': bundles,
  'Import and require': entries,
  'Monitors, sinks and profiles': streams,
  Metrics: metrics,
  'The command': command,
  Types: types,
  'NestJS and loggers': libraries,
  'Test runners': testRunners,
  'The package': packaging,
};

const { values: flags, positionals } = parseArgs({
  allowPositionals: true,
  options: { list: { type: 'boolean' }, write: { type: 'boolean' }, keep: { type: 'boolean' } },
});
const all = Object.values(GROUPS).flat();
const unknown = positionals.find((start) => !all.some(({ name }) => name.startsWith(start)));
if (unknown !== undefined) {
  console.error(`No combination's name starts with ${unknown}. They are ${all.map(({ name }) => name).join(', ')}`);
  process.exit(2);
}
const queue = all.filter(({ name }) => positionals.length === 0 || positionals.some((start) => name.startsWith(start)));
if (flags.list) {
  for (const { name, checks } of queue) console.log(`${name.padEnd(28)} ${checks}`);
  process.exit();
}

const workspace = new Workspace();
process.on('exit', () => {
  stopChildren();
  if (flags.keep) console.log(`Kept ${workspace.root}`);
  else workspace.remove();
});
for (const signal of ['SIGINT', 'SIGTERM']) process.on(signal, () => process.exit(1));

const rows = new Map();
let failed = 0;
let skipped = 0;

async function attempt(combination) {
  const { name } = combination;
  const trial = new Trial(name, workspace);
  const start = performance.now();
  try {
    await combination.run(trial);
    rows.set(name, rowOf(combination, trial.used));
    console.log(`ok   ${name} (${Math.round((performance.now() - start) / 1000)} s)`);
  } catch (error) {
    if (error instanceof Skipped) {
      skipped++;
      console.log(`skip ${name}: ${error.message}`);
    } else {
      failed++;
      console.log(`FAIL ${name}\n${error.message.replaceAll(/^/gm, '     ')}`);
    }
  }
}

await workspace.tarball();
await Promise.all(
  Array.from({ length: Math.min(availableParallelism(), 4) }, async () => {
    while (queue.length > 0) await attempt(queue.shift());
  }),
);

if (flags.write) await writeTables(GROUPS, rows);
const differences = tableDifferences(GROUPS, rows);
if (differences.length > 0) {
  failed++;
  console.log(`FAIL test/compat/README.md differs from this run. --write updates it.\n${differences.join('\n')}`);
}
console.log(`${rows.size} passed, ${failed} failed, ${skipped} skipped`);
process.exitCode = failed > 0 ? 1 : 0;
