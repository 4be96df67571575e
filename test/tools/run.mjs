// Runs real tools plain and under `sinkmeter run`, and checks that their output, files and exit codes are the same.
// Arguments choose cases by the start of their names: `npm run test:tools -- next yarn`.
//
// A case is { name, files, line } with these optional members:
//   exitCode   what the line must end with, if not 0
//   prints     a pattern that its output must match, which shows that the tool did its work
//   varies     a pattern for the parts of its output that differ from run to run, such as times
//   ignored    files and folders that differ from run to run
//   stages     the items that the profile must have for some stages, over all threads
//   note       a pattern for a note that the profile must have
//   setUp      a shell line to run first, and `launcher`, the words that start Node and the command in that project
import { install } from '../clients/harness/install.mjs';
import { builds } from './cases/builds.mjs';
import { packageManagers } from './cases/package-managers.mjs';
import { programs } from './cases/programs.mjs';
import { testRunners } from './cases/test-runners.mjs';
import { runBothWays } from './harness/run-both-ways.mjs';
import { TOOLS } from './harness/folders.mjs';

const all = [...builds, ...testRunners, ...programs, ...packageManagers];
const starts = process.argv.slice(2);
const unknown = starts.find((start) => !all.some(({ name }) => name.startsWith(start)));
if (unknown !== undefined) {
  console.error(`No case's name starts with ${unknown}. They are ${all.map(({ name }) => name).join(', ')}.`);
  process.exit(2);
}
const queue = all.filter(({ name }) => starts.length === 0 || starts.some((start) => name.startsWith(start)));
const totals = { passed: 0, failed: 0 };

async function work() {
  for (let next = queue.shift(); next !== undefined; next = queue.shift()) {
    const startedAt = performance.now();
    try {
      await runBothWays(next);
      totals.passed++;
      console.log(`ok    ${next.name} (${Math.round((performance.now() - startedAt) / 1000)} s)`);
    } catch (error) {
      totals.failed++;
      console.log(`FAIL  ${next.name}\n${error.message.replace(/^/gm, '      ')}`);
    }
  }
}

install(TOOLS);
await Promise.all([work(), work()]);
console.log(`${totals.passed} passed, ${totals.failed} failed`);
process.exitCode = totals.failed === 0 ? 0 : 1;
