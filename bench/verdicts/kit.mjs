// What a program is built from. Every cost goes through here, so that an experiment can scale one stage's.
import { instrument } from 'sinkmeter';

export const times = (count, make) => Array.from({ length: count }, (_, index) => make(index));
export const range = (count) => times(count, (index) => index);

/** Runs `work` so many times, each after the last has ended. */
export async function inTurn(count, work) {
  for (let index = 0; index < count; index++) await work(index);
}

/** Runs so many loops side by side. */
export const loops = (count, rounds, work) => Promise.all(times(count, (loop) => inTurn(rounds, (n) => work(loop, n))));

/** A wait of 0 is no timer at all, because Node's shortest takes a millisecond. */
export const sleep = (ms) => (ms > 0 ? new Promise((wake) => setTimeout(wake, ms)) : Promise.resolve());

export function spin(ms) {
  const end = performance.now() + ms;
  while (performance.now() < end);
}

/** Numbers from 0 to 1, the same ones in every run. */
export function seeded(seed) {
  let state = seed;
  return () => (state = (Math.imul(state, 1664525) + 1013904223) >>> 0) / 2 ** 32;
}

/** @param scales the factor for each stage's cost, by name. */
export function createKit(scales) {
  const cost = (name, ms) => ms * (scales[name] ?? 1);
  const measured = (name) => ({ latency: { name, logger: false } });
  const stage = (name, work) => instrument(work, measured(name));
  const passing = (name, spend, ms) => async (value) => {
    await spend(cost(name, typeof ms === 'function' ? ms(value) : ms));
    return value;
  };
  return {
    cost,
    stage,
    /** A stage whose calls end when they call their last argument. */
    callsBack: (name, work) => instrument(work, { latency: { name, logger: false, callback: true } }),
    /** A stage that waits, and gives back its argument. `ms` may be a function of that. */
    waits: (name, ms) => stage(name, passing(name, sleep, ms)),
    /** A synchronous stage that computes, and gives back its argument. */
    computes: (name, ms) => stage(name, (value) => (spin(cost(name, ms)), value)),
    /** Measures a stream's `_transform` or `_write`, as a decorator would. */
    stream: (name, stream) =>
      instrument(stream, { ...measured(name), methods: ['_transform' in stream ? '_transform' : '_write'] }),
  };
}
