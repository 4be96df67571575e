import { readdirSync, readlinkSync } from 'node:fs';
import { Readable } from 'node:stream';
import { Observable } from 'rxjs';

export const boom = new Error('boom');

/** A sink of a user's own, which notes its calls. */
export function ownSink<T>(send: (item: T) => unknown = () => {}, close: () => unknown = () => {}) {
  const calls: unknown[] = [];
  return {
    calls,
    send: (item: T) => (calls.push(item), send(item) as void),
    close: () => (calls.push('close'), close() as void),
  };
}

/** Gives some elements, and then ends, fails, or is silent for ever. It notes whether it was let go of. */
export function sourceOf(kind: string, items: unknown[], then: 'end' | 'fail' | 'hang' = 'end') {
  const seen = { pulled: 0, released: 0 };
  const release = () => void seen.released++;
  const next = () => {
    if (seen.pulled < items.length) return { done: false, value: items[seen.pulled++] };
    if (then === 'fail') throw boom;
    return then === 'end' ? { done: true, value: undefined } : undefined;
  };
  const nextAsync = async () => next() ?? new Promise<never>(() => {});
  const leave = () => (release(), { done: true });
  const makers = {
    iterable: () => ({ [Symbol.iterator]: () => ({ next, return: leave }) }),
    'async iterable': () => ({ [Symbol.asyncIterator]: () => ({ next: nextAsync, return: async () => leave() }) }),
    'Node stream': () =>
      new Readable({
        objectMode: true,
        highWaterMark: 1,
        read() {
          nextAsync().then(
            ({ done, value }) => this.push(done ? null : value),
            (error) => this.destroy(error),
          );
        },
        destroy: (error, callback) => (release(), callback(error)),
      }),
    'Web stream': () =>
      new ReadableStream(
        {
          pull: (out) => nextAsync().then(({ done, value }) => (done ? out.close() : out.enqueue(value))),
          cancel: release,
        },
        { highWaterMark: 0 },
      ),
    Observable: () =>
      new Observable((subscriber) => {
        subscriber.add(release);
        for (let step; !subscriber.closed && (step = next());) {
          if (step.done) subscriber.complete();
          else subscriber.next(step.value);
        }
      }),
  };
  return { source: makers[kind as keyof typeof makers]() as Iterable<unknown>, seen };
}

export const PULLED_KINDS = ['iterable', 'async iterable', 'Node stream', 'Web stream'];
export const KINDS = [...PULLED_KINDS, 'Observable'];

/** Gives the elements, and then throws. */
export function* failing<T>(...items: T[]) {
  yield* items;
  throw boom;
}

/** Shows how a promise stands, without waiting for it. */
export function watch(promise: unknown) {
  const seen: { state: string; value?: unknown } = { state: 'pending' };
  Promise.resolve(promise).then(
    (value) => Object.assign(seen, { state: 'resolved', value }),
    (value) => Object.assign(seen, { state: 'rejected', value }),
  );
  return seen;
}

/** Keeps the causes of the process warnings of each test. */
export function captureWarnings() {
  const causes: unknown[] = [];
  beforeEach(() => {
    causes.length = 0;
    jest.spyOn(process, 'emitWarning').mockImplementation((warning) => void causes.push((warning as Error).cause));
  });
  afterEach(() => jest.restoreAllMocks());
  return causes;
}

/** How many of this process's descriptors are open on a file. Only Linux can say. */
export function descriptorsOn(path: string) {
  if (process.platform !== 'linux') return 0;
  return readdirSync('/proc/self/fd').filter((fd) => {
    try {
      return readlinkSync(`/proc/self/fd/${fd}`) === path;
    } catch {
      return false;
    }
  }).length;
}
