// Measures one case in this process, and prints its nanoseconds for each operation.
import { median } from './statistics.mjs';

const SAMPLE_MS = 40;
const WARM_UP_MS = 400;
const SAMPLES = 11;

const [suiteName, caseName] = process.argv.slice(2);
const { cases } = await import(`./suites/${suiteName}.mjs`);
const { run, verify, operations, samples = SAMPLES } = await cases[caseName]();

let done = 0;
async function time(count) {
  const start = performance.now();
  await run(count);
  done += count;
  return performance.now() - start;
}

// Many short runs first, so that the engine compiles `run` whole and not in the middle of its loop.
let count = operations ?? 100;
for (let warmMs = 0, runs = 0; warmMs < WARM_UP_MS || runs < 3; runs++) {
  const ms = await time(count);
  warmMs += ms;
  if (operations === undefined && runs > 200 && ms < SAMPLE_MS) count *= 2;
}
const results = [];
for (let sample = 0; sample < samples; sample++) results.push(((await time(count)) * 1e6) / count);
await verify?.(done);
process.stdout.write(`${median(results)}\n`, () => process.exit(0));
