// Usage: node bench/compare/run.mjs [--comparisons N]
// Runs `sinkmeter compare --run` with its defaults: on a program and itself, where a slowdown is a false alarm, and with
// a stage that has a third of the work doing 30% more work, which must be caught and blamed on that stage.
import { spawnSync } from 'node:child_process';
import { cpus, loadavg } from 'node:os';
import { fileURLToPath } from 'node:url';
import { parseArgs } from 'node:util';
import { median } from '../statistics.mjs';
import { compute, ITEMS } from './work.mjs';

const TARGETS = { falseAlarms: 1 / 20, caught: 18 / 20 };
/** Score's time in one run. It keeps the roughly 1,000 runs of the default count to about ten minutes. */
const SCORE_MS = 70;
const COMMAND = fileURLToPath(new URL('../../dist/cjs/cli/main.js', import.meta.url));

const { values } = parseArgs({ options: { comparisons: { type: 'string', default: '20' } } });
const count = Number(values.comparisons);
if (!Number.isInteger(count) || count < 1) throw new Error('--comparisons must be a whole number of 1 or more');

function roundsForEachItem() {
  const trialRounds = 10_000;
  const times = Array.from({ length: 21 }, () => {
    const start = performance.now();
    compute(0, trialRounds);
    return performance.now() - start;
  });
  return Math.round(((SCORE_MS / ITEMS) * trialRounds) / Math.min(...times));
}

const rounds = roundsForEachItem();

function compare(factor) {
  const lines = [1, factor].map((each) => `"${process.execPath}" program.mjs ${rounds} ${each}`);
  const { status, stdout, stderr } = spawnSync(
    process.execPath,
    [COMMAND, 'compare', '--markdown', '--run', ...lines],
    {
      cwd: fileURLToPath(new URL('.', import.meta.url)),
      encoding: 'utf8',
    },
  );
  if (status !== 0 && status !== 1) throw new Error(`sinkmeter compare ended with ${status}\n${stderr}`);
  const [conclusion] = stdout.split('\n');
  const [run, score] = ['whole run', '`Score`'].map((name) => rowOf(stdout, name));
  console.log(
    `${factor === 1 ? 'itself' : 'slower'}  run ${run.change}, Score ${score.change}, ${/\d+ runs/.exec(stdout)[0]}  ${conclusion}`,
  );
  return { slower: status === 1, blamed: conclusion.includes('`Score`'), share: score.beforeMs / run.beforeMs };
}

function rowOf(table, name) {
  const row = table.split('\n').find((line) => line.startsWith(`| ${name} |`));
  const [, before, , change] = row.split(' | ');
  return { beforeMs: Number.parseFloat(before) / (before.endsWith('µs') ? 1000 : 1), change };
}

const startedAt = performance.now();
const pairs = Array.from({ length: count }, () => ({ same: compare(1), slowed: compare(1.3) }));
const falseAlarms = pairs.filter(({ same }) => same.slower).length;
const caught = pairs.filter(({ slowed }) => slowed.slower && slowed.blamed).length;
const met = { falseAlarms: falseAlarms / count <= TARGETS.falseAlarms, caught: caught / count >= TARGETS.caught };
const share = median(pairs.map(({ slowed }) => slowed.share));

console.log(`
Node ${process.versions.node}, ${cpus().length} x ${cpus()[0].model}, load ${loadavg()[1].toFixed(1)}, ${Math.round((performance.now() - startedAt) / 1000)} s
Score was ${Math.round(share * 100)}% of the run.
False alarms: ${falseAlarms} of ${count}${met.falseAlarms ? '' : ' (missed: the target is at most 1 in 20)'}
Caught and blamed on Score: ${caught} of ${count}${met.caught ? '' : ' (missed: the target is at least 18 in 20)'}`);
process.exitCode = met.falseAlarms && met.caught ? 0 : 1;
