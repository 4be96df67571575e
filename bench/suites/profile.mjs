// The cost of a decorated call while a profile runs, and after one has stopped.
import assert from 'node:assert/strict';
import { setImmediate } from 'node:timers/promises';
import { instrument, Latency, Throughput } from 'sinkmeter';
import { startProfile } from 'sinkmeter/profile';
import { asyncLoop, decorate, sinkClass, syncLoop, twoReads, twoReadsAsync, wrap } from '../subjects.mjs';

const both = (Class) => decorate(Class, Throughput({ logger: false }), Latency());

function profiled(run) {
  const profiler = startProfile();
  return { run, verify: (calls) => assert.equal(profiler.stop().stages[0].latency.count, calls) };
}

async function afterProfile(run) {
  const { verify } = profiled(run);
  await run(10);
  verify(10);
  return { run };
}

/** Calls that compute for 100 µs, so many at once, each after a turn of the event loop if there are several. */
function realWork({ async, atOnce = 1 }) {
  const compute = () => {
    const end = performance.now() + 0.1;
    while (performance.now() < end);
  };
  const work = instrument(async ? async () => compute(atOnce > 1 ? await setImmediate() : await undefined) : compute, {
    throughput: { logger: false },
    latency: {},
  });
  const loop = async (count) => {
    for (let index = 0; index < count; index++) {
      if (async) await work();
      else work();
    }
  };
  return (count) => Promise.all(Array.from({ length: atOnce }, (_, n) => loop(Math.floor((count + n) / atOnce))));
}

const WORK = { '100 µs': {}, '100 µs, async': { async: true }, '100 µs, 50 at once': { async: true, atOnce: 50 } };
const workCases = Object.entries(WORK).flatMap(([name, shape]) => [
  [`no profile, ${name}`, () => ({ run: realWork(shape), operations: 1000 })],
  [`profiled, ${name}`, () => ({ ...profiled(realWork(shape)), operations: 1000 })],
]);

export const cases = {
  ...Object.fromEntries(workCases),

  'floor, two reads': () => ({ run: syncLoop(wrap(sinkClass(), twoReads)) }),
  'no profile': () => ({ run: syncLoop(both(sinkClass())) }),
  profiled: () => profiled(syncLoop(both(sinkClass()))),
  'after a profile': () => afterProfile(syncLoop(both(sinkClass()))),

  'floor, async': () => ({ run: asyncLoop(wrap(sinkClass({ async: true }), twoReadsAsync)) }),
  'no profile, async': () => ({ run: asyncLoop(both(sinkClass({ async: true }))) }),
  'profiled, async': () => profiled(asyncLoop(both(sinkClass({ async: true })))),
  'after a profile, async': () => afterProfile(asyncLoop(both(sinkClass({ async: true })))),
};

export const targets = [
  ...Object.keys(WORK).map((name) => ({ of: `profiled, ${name}`, against: `no profile, ${name}`, atMost: 1.05 })),
  { of: 'profiled', against: 'floor, two reads' },
  { of: 'profiled, async', against: 'floor, async' },
  { of: 'after a profile', against: 'no profile' },
  { of: 'after a profile, async', against: 'no profile, async' },
];
