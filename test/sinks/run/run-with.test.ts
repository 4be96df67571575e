import { createHook } from 'node:async_hooks';
import { getEventListeners } from 'node:events';
import { ThroughputSink } from 'sinkmeter';
import * as s from 'sinkmeter/sinks';
import { createRig, deferred, settled } from '../../support/rig';
import { boom, captureWarnings, failing, KINDS, ownSink, PULLED_KINDS, sourceOf, watch } from '../fixtures';

const { runWith } = s;
const warnings = captureWarnings();
const hundred = Array.from({ length: 100 }, (_, index) => index);

describe.each(KINDS)('runWith over a source of the kind %s', (kind) => {
  afterEach(async () => {
    await settled();
    expect(warnings).toEqual([]);
  });

  test('gives the elements in order and as they are, with undefined and null', async () => {
    const items = [{}, 'text', 0, false, ...(kind === 'Node stream' ? [] : [undefined, null])];
    const result = await runWith(sourceOf(kind, items).source, s.toArray());
    expect(result).toEqual(items);
    expect(result[0]).toBe(items[0]);
  });

  test('sends one element at a time to a slow sink, and closes it after the last', async () => {
    const sink = ownSink(() => settled().then(() => sink.calls.push('sent')));
    await expect(runWith(sourceOf(kind, [1, 2]).source, sink)).resolves.toBeUndefined();
    expect(sink.calls).toEqual([1, 'sent', 2, 'sent', 'close']);
  });

  test('cancels the source when the sink needs no more', async () => {
    const { source, seen } = sourceOf(kind, hundred);
    await expect(runWith(source, s.first())).resolves.toBe(0);
    expect(seen.released).toBe(1);
    expect(seen.pulled).toBeLessThanOrEqual(kind === 'Node stream' ? 3 : 1);
  });

  test('takes nothing for a sink that is cancelled from the start', async () => {
    const { source, seen } = sourceOf(kind, hundred);
    await runWith(source, s.cancelled());
    expect(seen).toEqual({ pulled: 0, released: kind === 'Observable' ? 0 : 1 });
  });

  test.each([
    ['throws', () => failing().next()],
    ['rejects', () => Promise.reject(boom)],
  ])('cancels the source and closes the sink when send %s', async (_how, send) => {
    const { source, seen } = sourceOf(kind, hundred);
    const sink = ownSink(send);
    await expect(runWith(source, sink)).rejects.toBe(boom);
    expect(seen.released).toBe(1);
    expect(sink.calls).toEqual([0, 'close']);
  });

  test("fails the run and the sink's result when the source fails", async () => {
    const sink = s.toArray();
    await expect(runWith(sourceOf(kind, [1], 'fail').source, sink)).rejects.toBe(boom);
    await expect(sink.result).rejects.toBe(boom);
  });

  test('takes nothing when the signal has aborted already', async () => {
    const { source, seen } = sourceOf(kind, hundred);
    const sink = ownSink();
    await expect(runWith(source, sink, { signal: AbortSignal.abort(boom) })).rejects.toBe(boom);
    expect(seen).toEqual({ pulled: 0, released: kind === 'Observable' ? 0 : 1 });
    expect(sink.calls).toEqual(['close']);
  });

  test.each([
    ['never', () => s.never()],
    ["a user's sink that hangs", () => ownSink(() => new Promise(() => {}))],
    ['balance over sinks that hang', () => s.balance(ownSink(() => new Promise(() => {})))],
  ])('aborts while held back by %s', async (_name, create) => {
    const { source, seen } = sourceOf(kind, hundred);
    const controller = new AbortController();
    const run = watch(runWith(source, create(), { signal: controller.signal }));
    await settled();
    expect(run.state).toBe('pending');
    controller.abort(boom);
    await settled();
    expect(run).toEqual({ state: 'rejected', value: boom });
    expect(seen.released).toBe(1);
  });
});

test.each(PULLED_KINDS)('a busy sink holds back a source of the kind %s', async (kind) => {
  const { source, seen } = sourceOf(kind, hundred);
  void runWith(source, s.never());
  await settled();
  expect(seen.pulled).toBeLessThanOrEqual(kind === 'Node stream' ? 3 : 1);
});

describe.each(KINDS.slice(1))('a silent source of the kind %s', (kind) => {
  test('is cancelled when the sink cancels', async () => {
    const { source, seen } = sourceOf(kind, [], 'hang');
    const sink = s.queue();
    const run = runWith(source, sink);
    await settled();
    sink.cancel();
    await run;
    await settled();
    expect(seen.released).toBe(1);
    expect(warnings).toEqual([]);
  });

  test('is cancelled when the signal aborts', async () => {
    const { source, seen } = sourceOf(kind, [1], 'hang');
    const controller = new AbortController();
    const run = runWith(source, s.ignore(), { signal: controller.signal });
    await settled();
    controller.abort();
    await expect(run).rejects.toBe(controller.signal.reason);
    expect(seen.released).toBe(1);
  });
});

describe('the end of a run', () => {
  test.each([undefined, null, 0])('keeps %s as the error', async (error) => {
    await expect(
      runWith(
        [1],
        s.forEach(() => Promise.reject(error)),
      ),
    ).rejects.toBe(error);
  });

  test('waits for close, and fails if that does', async () => {
    const closing = deferred();
    const run = watch(
      runWith(
        [1],
        ownSink(undefined, () => closing.promise),
      ),
    );
    await settled();
    expect(run.state).toBe('pending');
    closing.reject(boom);
    await settled();
    expect(run).toEqual({ state: 'rejected', value: boom });
  });

  test('keeps the first error, and warns of a second', async () => {
    const second = new Error('second');
    await expect(
      runWith(
        failing(1),
        ownSink(undefined, () => Promise.reject(second)),
      ),
    ).rejects.toBe(boom);
    expect(warnings).toEqual([second]);
  });

  test('waits one second at most for a close that hangs, once the signal has aborted', async () => {
    jest.useFakeTimers();
    try {
      const controller = new AbortController();
      const sink = ownSink(undefined, () => new Promise(() => {}));
      const run = watch(runWith([1], sink, { signal: controller.signal }));
      await jest.advanceTimersByTimeAsync(5000);
      controller.abort(boom);
      await jest.advanceTimersByTimeAsync(999);
      expect(run.state).toBe('pending');
      await jest.advanceTimersByTimeAsync(1);
      expect(run).toEqual({ state: 'rejected', value: boom });
    } finally {
      jest.useRealTimers();
    }
  });

  test('comes at once when the sink itself aborts the signal', async () => {
    const controller = new AbortController();
    const sink = ownSink(() => controller.abort(boom));
    await expect(runWith(hundred, sink, { signal: controller.signal })).rejects.toBe(boom);
    expect(sink.calls).toEqual([0, 'close']);
  });

  test('leaves no listener on the signal', async () => {
    const { signal } = new AbortController();
    await runWith([1], s.ignore(), { signal });
    await expect(runWith(failing(), s.ignore(), { signal })).rejects.toBe(boom);
    expect(getEventListeners(signal, 'abort')).toEqual([]);
  });
});

describe('what runWith accepts', () => {
  test("a user's members named result, done, fail and cancel are left alone", async () => {
    const sink = { ...ownSink(), result: Promise.resolve('mine'), done: true, fail: jest.fn(), cancel: jest.fn() };
    const { registry } = createRig();
    await expect(runWith([1], sink)).resolves.toBeUndefined();
    await expect(runWith([2], new ThroughputSink(sink, { registry }))).resolves.toBeUndefined();
    await expect(runWith(failing(3), new ThroughputSink(sink, { registry }))).rejects.toBe(boom);
    expect(sink.calls).toEqual([1, 'close', 2, 'close', 3, 'close']);
    expect([...sink.fail.mock.calls, ...sink.cancel.mock.calls]).toEqual([]);
  });

  test('a sink that is in use or closed is refused, and the source is untouched', async () => {
    const sink = s.toArray();
    const { source, seen } = sourceOf('Node stream', [2]);
    const run = runWith([1], sink);
    await expect(runWith(source, sink)).rejects.toThrow('runWith: the sink is already in use or closed');
    await expect(run).resolves.toEqual([1]);
    await expect(runWith(source, new ThroughputSink(sink, { logger: false }))).rejects.toThrow('already in use');
    expect(seen).toEqual({ pulled: 0, released: 0 });
  });

  test('a sink may be sent to by hand first', async () => {
    const sink = s.toArray();
    sink.send('header');
    await expect(runWith('ab', sink)).resolves.toEqual(['header', 'a', 'b']);
  });

  test.each([
    [[null, { send() {} }], 'the source must be an iterable, an async iterable, a Node or Web stream, or an Obs'],
    [[[], s.toArray], 'the sink must be an object with a send method, got a function'],
    [[[], { send() {} }, { signal: {} }], 'signal must be an AbortSignal, got an object'],
    [[[], { send() {} }, { maxBuffered: 0 }], 'maxBuffered must be a whole number of 1 or more, got 0'],
    [[[], { send() {} }, { timeout: 1 }], 'unknown option timeout'],
  ])('bad argument %# is named', async (args, message) => {
    await expect(runWith(...(args as [never, never]))).rejects.toThrow(`runWith: ${message}`);
  });
});

test.each([
  ['fold', () => s.fold(0, (a, b: number) => a + b)],
  ["a user's sink", () => ({ send() {} })],
  ['ThroughputSink', () => new ThroughputSink(s.toArray(), { logger: false })],
  ['composed sinks', () => s.broadcast(s.max(), s.contramap(String, s.last()), s.balance(s.ignore(), s.takeLast(2)))],
])('a synchronous source into %s makes as many promises for 10,000 elements as for 10', async (_name, create) => {
  async function promisesFor(length: number) {
    await settled();
    let count = 0;
    const hook = createHook({ init: (_id, type) => void (count += Number(type === 'PROMISE')) }).enable();
    await runWith(new Array(length).fill(1), create());
    hook.disable();
    return count;
  }
  const few = await promisesFor(10);
  expect(few).toBeGreaterThan(0);
  expect(await promisesFor(10_000)).toBe(few);
});
