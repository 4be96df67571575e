// Usage: node bench/verdicts/trial.mjs FILE PROGRAM truth|profile
// Runs one program in a process of its own, and prints as JSON either its times by experiment or its profile.
import { existsSync, readFileSync } from 'node:fs';
import { startProfile } from 'sinkmeter/profile';
import { createKit } from './kit.mjs';
import { programsIn } from './programs/index.mjs';

const SCHEDULER_STATISTICS = '/proc/self/schedstat';
/** A run is disturbed if its thread waited for a core for more than this share of the time. */
const DISTURBED_SHARE = 0.03;
const QUIET_RUNS = 2;
const MOST_RUNS = 4;

const [file, name, mode] = process.argv.slice(2);
const program = (await programsIn(file)).find((each) => each.name === name);

/** How long this thread has waited for a core, where the system tells. */
function waitedMs() {
  return existsSync(SCHEDULER_STATISTICS) ? Number(readFileSync(SCHEDULER_STATISTICS, 'utf8').split(' ')[1]) / 1e6 : 0;
}

/** A program gives the function to time, or `{ run, close }`. A service's `run` gives `{ callMs }`, as clients saw it. */
async function once(scales, profiled) {
  const made = await program.make(createKit(scales));
  const { run, close } = typeof made === 'function' ? { run: made } : made;
  const profiler = profiled ? startProfile() : undefined;
  const [startedAt, waitedBefore] = [performance.now(), waitedMs()];
  const result = await run();
  const runMs = performance.now() - startedAt;
  const quiet = waitedMs() - waitedBefore <= Math.max(runMs * DISTURBED_SHARE, 3);
  const profile = profiler?.stop();
  await close?.();
  return { ms: result?.callMs ?? runMs, profile, quiet };
}

/** Noise only ever adds time, so the quickest run counts, whatever its verdict. */
async function quickest(scales, profiled) {
  const runs = [];
  while (runs.length < MOST_RUNS && runs.filter(({ quiet }) => quiet).length < QUIET_RUNS) {
    runs.push(await once(scales, profiled));
  }
  return runs.sort((a, b) => a.ms - b.ms)[0];
}

async function experiment() {
  const runs = [];
  for (const stage of program.stages) runs.push(await quickest({ [stage]: 0.5 }), await quickest({ [stage]: 0 }));
  const whole = await quickest({});
  const saved = (index) => Math.max(0, 1 - runs[index].ms / whole.ms);
  const gains = program.stages.map((stage, n) => ({ stage, ifHalved: saved(2 * n), ifFree: saved(2 * n + 1) }));
  return { gains, quiet: [whole, ...runs].every(({ quiet }) => quiet) };
}

// A first run loads and compiles the libraries, which the experiments leave out too.
await once(Object.fromEntries(program.stages.map((stage) => [stage, 0])));
const result = mode === 'truth' ? await experiment() : await quickest({}, true);
process.stdout.write(JSON.stringify(result), () => process.exit());
