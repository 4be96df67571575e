// Usage: node bench/run.mjs [suite...] [--rounds 5] [--only pattern]
//
// A suite is a file in bench/suites that exports:
//   cases    { [name]: async () => ({ run(count), verify?(operationsDone), operations?, samples? }) }
//   targets  [{ of, against, atMost?, atMostMoreNs? }], each a ratio of two cases' times, or their difference
// Each case runs in a process of its own. The cases take turns, so that a slow spell of the machine falls on all.
import { execFileSync } from 'node:child_process';
import { readdirSync } from 'node:fs';
import { cpus } from 'node:os';
import { fileURLToPath } from 'node:url';
import { parseArgs } from 'node:util';
import { median } from './statistics.mjs';

const { values: flags, positionals } = parseArgs({
  allowPositionals: true,
  options: { rounds: { type: 'string', default: '5' }, only: { type: 'string', default: '' } },
});
const measureScript = fileURLToPath(new URL('measure.mjs', import.meta.url));
const allSuites = readdirSync(new URL('suites', import.meta.url)).map((file) => file.replace(/\.mjs$/, ''));
const unknown = positionals.find((name) => !allSuites.includes(name));
if (unknown) throw new Error(`There is no suite ${unknown}. The suites are ${allSuites.join(', ')}`);

const ns = (value) => value.toLocaleString('en-US', { minimumFractionDigits: 1, maximumFractionDigits: 1 });

console.log(`Node ${process.version}, ${cpus().length} × ${cpus()[0].model}, ${flags.rounds} rounds`);
for (const suite of positionals.length > 0 ? positionals : allSuites) {
  const { cases, targets } = await import(`./suites/${suite}.mjs`);
  const names = Object.keys(cases).filter((name) => new RegExp(flags.only).test(name));
  const times = new Map(names.map((name) => [name, []]));
  for (let round = 0; round < Number(flags.rounds); round++) {
    for (const [name, list] of times) {
      const options = { encoding: 'utf8', stdio: ['ignore', 'pipe', 'inherit'] };
      list.push(Number(execFileSync(process.execPath, [...process.execArgv, measureScript, suite, name], options)));
    }
  }

  const width = Math.max(...names.map((name) => name.length));
  console.log(`\n${suite.padEnd(width)}  ${'median ns'.padStart(10)}  fastest to slowest round`);
  for (const [name, list] of times) {
    console.log(
      `${name.padEnd(width)}  ${ns(median(list)).padStart(10)}  ${ns(Math.min(...list))} to ${ns(Math.max(...list))}`,
    );
  }
  console.log();
  for (const { of, against, atMost, atMostMoreNs } of targets) {
    if (!times.has(of) || !times.has(against)) continue;
    if (atMostMoreNs !== undefined) {
      const more = median(times.get(of)) - median(times.get(against));
      console.log(
        `${more <= atMostMoreNs ? 'met   ' : 'MISSED'} ${ns(more)} ns (at most ${atMostMoreNs}): ${of} − ${against}`,
      );
      continue;
    }
    const ratio = median(times.get(of)) / median(times.get(against));
    const verdict = atMost === undefined ? '      ' : ratio <= atMost ? 'met   ' : 'MISSED';
    const limit = atMost === undefined ? '' : ` (at most ${Number(atMost.toPrecision(3))})`;
    const fastest = Math.min(...times.get(of)) / Math.min(...times.get(against));
    console.log(
      `${verdict} ${ratio.toPrecision(3)}${limit}, ${fastest.toPrecision(3)} between the fastest rounds: ${of} ÷ ${against}`,
    );
  }
}
