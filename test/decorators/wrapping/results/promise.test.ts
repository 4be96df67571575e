import { readFile } from 'node:fs/promises';
import Bluebird from 'bluebird';
import { deferred, settled } from '../../../support/rig';
import { createReturning } from './returning';

test('the call ends when the promise settles, with the same value or error', async () => {
  const { call, clock, items, latency } = createReturning();
  const [work, value] = [deferred<object>(), {}];
  const result = call(() => work.promise);
  clock.advance(30);
  expect(items()?.inFlight).toBe(1);
  work.resolve(value);
  expect(await result).toBe(value);
  await expect(call(() => Promise.reject(undefined))).rejects.toBeUndefined();
  expect(items()).toMatchObject({ processed: 1, failed: 1, inFlight: 0 });
  expect(latency()).toMatchObject({ count: 2, maxMs: 30 });
});

test('a promise from another realm counts even if no one waits for it', async () => {
  const { call, items } = createReturning();
  const foreign = readFile(__filename);
  expect(foreign instanceof Promise).toBe(false);
  void call(() => foreign);
  expect(items()?.inFlight).toBe(1);
  await foreign;
  await settled();
  expect(items()).toMatchObject({ processed: 1, inFlight: 0 });
});

test('a promise that is returned twice is the same promise twice, and two calls', async () => {
  const { call, items } = createReturning();
  const cached = Promise.resolve(1);
  expect(call(() => cached)).toBe(call(() => cached));
  await settled();
  expect(items()?.processed).toBe(2);
});

test('extra members still work, and stay live', async () => {
  const { call, items } = createReturning();
  const work = deferred();
  const request = Object.assign(work.promise, {
    progress: 0,
    cancel() {
      work.reject(new Error(`cancelled at ${this.progress}`));
      return this;
    },
  });
  const result = call(() => request);
  expect(result).toBe(request);
  request.progress = 40;
  expect([result.progress, Object.keys(result)]).toEqual([40, ['progress', 'cancel']]);
  expect(result.cancel()).toBe(result);
  await expect(result).rejects.toThrow('cancelled at 40');
  expect(items()?.failed).toBe(1);
});

test('a subclass comes back as it is', async () => {
  const { call } = createReturning();
  class Task extends Promise<void> {
    #abort: (error: Error) => void;
    constructor(executor: ConstructorParameters<typeof Promise<void>>[0]) {
      let abort!: (error: Error) => void;
      super((resolve, reject) => executor(resolve, (abort = reject)));
      this.#abort = abort;
    }
    abort() {
      this.#abort(new Error('aborted'));
    }
  }
  const task = new Task(() => {});
  const result = call(() => task);
  expect([result === task, Object.getPrototypeOf(task) === Task.prototype]).toEqual([true, true]);
  result.abort();
  await expect(task).rejects.toThrow('aborted');
  await expect(result).rejects.toThrow('aborted');
});

test("a Bluebird promise keeps its methods, and counts without the caller's then", async () => {
  const { call, items } = createReturning();
  expect(await call(() => Bluebird.resolve([1, 2])).map((n: number) => n * 2)).toEqual([2, 4]);
  expect(items()).toMatchObject({ processed: 1, inFlight: 0 });
});

test('a Bluebird promise that is cancelled ends its call, and one that is fulfilled can be inspected', async () => {
  const { call, items } = createReturning();
  const Cancellable = Bluebird.getNewLibraryCopy();
  Cancellable.config({ cancellation: true });
  const cancelled = deferred();
  call(() => new Cancellable((_resolve, _reject, onCancel) => onCancel(cancelled.resolve))).cancel();
  await cancelled.promise;
  await settled();
  expect(call(() => Bluebird.resolve(1)).value()).toBe(1);
  expect(items()).toMatchObject({ processed: 2, inFlight: 0 });
});

test('cancelling further down the chain still reaches a Bluebird promise', async () => {
  const { call } = createReturning();
  const Cancellable = Bluebird.getNewLibraryCopy();
  Cancellable.config({ cancellation: true });
  const onCancelled = jest.fn();
  call(() => new Cancellable((_resolve, _reject, onCancel) => onCancel(onCancelled)))
    .then(String)
    .cancel();
  await settled();
  await settled();
  expect(onCancelled).toHaveBeenCalledTimes(1);
});

test.each([
  ['a p-cancelable', { isCanceled: false, cancel() {} }],
  ['a child process that can be awaited', { kill() {}, on() {} }],
])('%s is timed from the call, however late it is awaited', async (_what, members) => {
  const { call, clock, latency } = createReturning();
  const work = deferred<string>();
  const running = { ...members, then: work.promise.then.bind(work.promise) };
  expect(call(() => running)).toBe(running);
  clock.advance(100);
  work.resolve('done');
  await settled();
  clock.advance(50);
  expect([await running, latency()?.sumMs]).toEqual(['done', 100]);
});

test('a child process whose then starts more work is left unstarted', () => {
  const then = jest.fn();
  createReturning().call(() => ({ kill() {}, on() {}, then }));
  expect(then).not.toHaveBeenCalled();
});
