// The cost of a decorated call while a profile runs, and after one has stopped.
import assert from 'node:assert/strict';
import { Latency, Throughput } from 'sinkmeter';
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

export const cases = {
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
  { of: 'profiled', against: 'floor, two reads', atMost: 3 },
  { of: 'profiled, async', against: 'floor, async' },
  { of: 'after a profile', against: 'no profile' },
  { of: 'after a profile, async', against: 'no profile, async' },
];
