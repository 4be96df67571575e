import { AsyncResource } from 'node:async_hooks';
import { instrument } from 'sinkmeter';
import type { Profile } from 'sinkmeter/profile';
import { recordProfile } from '../../../src/profile/record-profile';
import type { EventLoop, ResourceKind } from '../../../src/profile/recording/path/event-loop';
import { tableOf } from '../../../src/registry/tracker-registry';
import { createRig } from '../../support/rig';

const POOL_SIZE = 2;

/** Stands for one of Node's timers, requests or handles. */
class Resource extends AsyncResource {
  constructor(
    readonly kind: ResourceKind,
    members: object = {},
  ) {
    super(`simulated ${kind}`);
    Object.assign(this, members);
  }
}

/**
 * An event loop on a manual clock. Promises and async hooks are the real ones, and each event has a turn of its own.
 * `scales` multiply the costs of stages, so that a test can find by experiment what a faster stage saves.
 * `mostIdleMs` is the most that the loop reports of one sleep, as when a sampler's signals interrupt it.
 */
export function createLoop(scales: Record<string, number> = {}, { mostIdleMs = Infinity } = {}) {
  const { clock, registry } = createRig();
  const events: { at: number; fire: () => void }[] = [];
  const gcPauses: number[] = [];
  const poolQueue: (() => void)[] = [];
  let [idleMs, poolPlaces] = [0, POOL_SIZE];

  const loop: EventLoop = {
    kindOf: (resource, type) => {
      if (type === undefined) return resource instanceof Resource ? resource.kind : 'scope';
      if (type.startsWith('simulated ')) return type.slice('simulated '.length) as ResourceKind;
      return type === 'TickObject' || type === 'Microtask' ? 'continuation' : 'scope';
    },
    idleMs: () => idleMs,
    iterations: () => undefined,
    takeGcPauses: () => gcPauses.splice(0),
    close: () => undefined,
  };

  const schedule = (ms: number, resource: Resource, callback: () => void) =>
    void events.push({ at: clock.ms + ms, fire: () => resource.runInAsyncScope(callback) });
  const after = (ms: number, callback: () => void, members = {}) =>
    schedule(ms, new Resource('timer', { _idleTimeout: ms, ...members }), callback);
  function every(ms: number, callback: () => void) {
    const interval = new Resource('timer', { _idleTimeout: ms, _repeat: ms });
    const tick = () => (schedule(ms, interval, tick), callback());
    schedule(ms, interval, tick);
  }
  const sleep = (ms: number) => new Promise<void>((wake) => (ms > 0 ? after(ms, wake) : wake()));
  const cost = (name: string, ms: number) => ms * (scales[name] ?? 1);
  const stage = <Work extends (...args: never[]) => unknown>(name: string, work: Work): Work =>
    instrument(work, { latency: { name, registry } });

  /** Runs the work to its end, and gives what `finish` gives in the turn in which it ends. */
  function drive<T>(work: () => unknown, finish: () => T) {
    return new Promise<T>((resolve, reject) => {
      let done = false;
      const step = () => {
        if (done) return;
        const event = events.sort((a, b) => a.at - b.at).shift();
        setImmediate(step);
        if (event === undefined) return;
        idleMs += Math.min(mostIdleMs, Math.max(0, event.at - clock.ms));
        clock.ms = Math.max(clock.ms, event.at);
        event.fire();
      };
      setImmediate(step);
      Promise.resolve(work())
        .then(() => resolve(finish()), reject)
        .finally(() => (done = true));
    });
  }

  const start = () => recordProfile(tableOf(registry), undefined, loop);

  return {
    clock,
    registry,
    after,
    every,
    sleep,
    cost,
    stage,
    drive,
    start,
    spend: clock.advance,
    waits: (name: string, ms: number) => stage(name, async () => void (await sleep(cost(name, ms)))),
    computes: (name: string, ms: number) => stage(name, () => clock.advance(cost(name, ms))),
    collectGarbage: (ms: number) => void (clock.advance(ms), gcPauses.push(ms)),
    immediately: (callback: () => void) => schedule(0, new Resource('immediate'), callback),
    /** A long-lived handle, whose function calls back in so many milliseconds. With `sends`, it first writes a request. */
    open(kind: 'socket' | 'request' | 'handle', { sends = false, members = {} } = {}) {
      const handle = Object.assign(new Resource(kind, members), sends ? { bytesWritten: 0 } : {});
      return (ms: number, callback: () => void) => {
        if (sends) handle.bytesWritten!++;
        schedule(ms, handle, callback);
      };
    },
    /** Occupies a thread of the pool, once one is free. */
    inPool: (ms: number) =>
      new Promise<void>((done) => {
        const request = new Resource('poolRequest');
        const begin = () =>
          schedule(ms, request, () => {
            if (poolQueue.length > 0) poolQueue.shift()!();
            else poolPlaces++;
            done();
          });
        if (poolPlaces === 0) poolQueue.push(begin);
        else void (poolPlaces--, begin());
      }),
    profile: (work: () => unknown): Promise<Profile> => drive(work, start().stop),
  };
}

export type Loop = ReturnType<typeof createLoop>;

/** Builds a program on a loop, and gives the function that runs it. */
export type Program = (loop: Loop) => () => unknown;

export function profileOf(program: Program) {
  const loop = createLoop();
  return loop.profile(program(loop));
}

/** The shares of the run that halving a stage, and making it free, really save. */
export async function experiment(program: Program, stage: string) {
  const timeOf = (scale: number) => {
    const loop = createLoop({ [stage]: scale });
    return loop.drive(program(loop), () => loop.clock.ms);
  };
  const wholeMs = await timeOf(1);
  return { ifHalved: 1 - (await timeOf(0.5)) / wholeMs, ifFree: 1 - (await timeOf(0)) / wholeMs };
}

export async function inTurn(count: number, work: (index: number) => unknown) {
  for (let index = 0; index < count; index++) await work(index);
}

export const loops = (count: number, rounds: number, work: (index: number) => unknown) =>
  Promise.all(Array.from({ length: count }, () => inTurn(rounds, work)));
