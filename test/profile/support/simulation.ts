import { instrument, type TrackerRegistry } from 'sinkmeter';
import { startProfile } from 'sinkmeter/profile';
import { createRig, settled } from '../../support/rig';

/** A registry on a manual clock, with timers on that clock and a short way to make stages. */
export function createSimulation() {
  const rig = createRig();
  const { clock } = rig;
  const registry: TrackerRegistry = rig.registry;
  const timers: { at: number; wake: () => void }[] = [];

  const sleep = (ms: number) => new Promise<void>((wake) => timers.push({ at: clock.ms + ms, wake }));

  /** Moves the clock from timer to timer until the work is done and no timer is left. */
  async function drive<T>(work: T) {
    Promise.resolve(work).catch(() => undefined);
    for (await settled(); timers.length > 0; await settled()) {
      timers.sort((a, b) => a.at - b.at);
      clock.ms = Math.max(clock.ms, timers[0].at);
      while (timers.length > 0 && timers[0].at <= clock.ms) timers.shift()!.wake();
    }
    return await work;
  }

  function stage<Work extends (...args: never[]) => unknown>(name: string, work: Work, options = {}): Work {
    return instrument(work, { throughput: { name, registry, ...options }, latency: { name, registry } });
  }

  async function profile(work: () => unknown) {
    const profiler = startProfile({ registry });
    await drive(work());
    return profiler.stop();
  }

  return { ...rig, sleep, drive, stage, profile, spend: clock.advance, start: () => startProfile({ registry }) };
}

export type Simulation = ReturnType<typeof createSimulation>;

/** One figure of each stage, by name. */
export function figure<Stage extends { name: string }>(profile: { stages: Stage[] }, key: keyof Stage) {
  return Object.fromEntries(profile.stages.map((stage) => [stage.name, stage[key]]));
}

export const times = <T>(count: number, make: (index: number) => T) => Array.from({ length: count }, (_, i) => make(i));

/** Lets so many jobs run at once, and has the others wait their turn. */
export function createLimit(places: number) {
  const waiting: (() => void)[] = [];
  return async <T>(job: () => Promise<T>) => {
    if (places > 0) places--;
    else await new Promise<void>((admit) => waiting.push(admit));
    try {
      return await job();
    } finally {
      if (waiting.length > 0) waiting.shift()!();
      else places++;
    }
  };
}

/** Whole numbers from `least` to `most`, the same ones for the same seed. */
export function createRandom(seed: number) {
  let state = Math.imul(seed, 0x9e3779b1);
  return (least: number, most: number) => {
    state = (Math.imul(state, 1664525) + 1013904223) >>> 0;
    return least + Math.floor((state / 2 ** 32) * (most - least + 1));
  };
}
