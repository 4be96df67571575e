// Usage: node bench/verdicts/trial.mjs FILE PROGRAM experiment|figures|hotspots
// Runs one program in a process of its own, and prints as JSON its gains by experiment, the figures that a profile
// records of it, or its verdict with hotspots on.
import { startProfile } from 'sinkmeter/profile';
import { median } from '../statistics.mjs';
import { createKit } from './kit.mjs';
import { programsIn } from './programs/index.mjs';

/** A stage is timed again only if making it free saved this much at the first try. */
const WORTH_REPEATING = 0.08;
/** It is timed until most of its tries are this close to their median. */
const AGREEMENT = 0.025;
const MOST_TRIES = 7;

const [file, name, mode] = process.argv.slice(2);
const program = (await programsIn(file)).find((each) => each.name === name);

/** A program gives the function to time, or `{ run, close }`. A service's `run` gives `{ callMs }`, as clients saw it. */
async function once(scales, startRecording) {
  const made = await program.make(createKit(scales));
  const { run, close } = typeof made === 'function' ? { run: made } : made;
  const recording = startRecording?.();
  const startedAt = performance.now();
  const result = await run();
  const runMs = performance.now() - startedAt;
  const recorded = recording?.stop();
  await close?.();
  return { ms: result?.callMs ?? runMs, recorded };
}

function agree(values) {
  const close = values.filter((value) => Math.abs(value - median(values)) <= AGREEMENT);
  return close.length >= 2 && close.length > values.length / 2;
}

/** A machine's speed drifts, so each try is compared with an unchanged run just before it, and the median counts. */
async function experiment() {
  const stages = program.stages.map((stage) => ({ stage, halved: [], free: [] }));
  const isOpen = ({ halved, free }) =>
    free.length === 0 || (median(free) >= WORTH_REPEATING && !(agree(halved) && agree(free)));
  for (let tries = 0; tries < MOST_TRIES && stages.some(isOpen); tries++) {
    const wholeMs = (await once({})).ms;
    for (const { stage, halved, free } of stages.filter(isOpen)) {
      halved.push(1 - (await once({ [stage]: 0.5 })).ms / wholeMs);
      free.push(1 - (await once({ [stage]: 0 })).ms / wholeMs);
    }
  }
  const saved = (values) => Math.max(0, median(values));
  return {
    gains: stages.map(({ stage, halved, free }) => ({ stage, ifHalved: saved(halved), ifFree: saved(free) })),
    settled: !stages.some(isOpen),
  };
}

/** Noise only ever adds time, so the quickest run counts, whatever its verdict. */
async function quickest(startRecording) {
  const runs = [];
  while (runs.length < (file.startsWith('timers/') ? 2 : 3)) runs.push(await once({}, startRecording));
  return runs.sort((a, b) => a.ms - b.ms)[0].recorded;
}

const MODES = {
  experiment,
  figures: async () => quickest((await import('./record-figures.mjs')).recordFigures),
  async hotspots() {
    const { bottleneck, verdict } = await quickest(() => startProfile({ hotspots: true }));
    return { bottleneck, verdict };
  },
};

// A first run loads and compiles the libraries, which the experiments leave out too.
await once(Object.fromEntries(program.stages.map((stage) => [stage, 0.25])));
process.stdout.write(JSON.stringify(await MODES[mode]()), () => process.exit());
