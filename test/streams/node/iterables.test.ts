import { Readable } from 'node:stream';
import { latencyMonitor, monitorIterable } from 'sinkmeter/streams';
import { createRig } from '../../support/rig';
import { paced, range } from '../engines';

let rig, registry;
beforeEach(() => ({ registry } = rig = createRig()));

async function all(iterable) {
  const elements = [];
  for await (const element of iterable) elements.push(element);
  return elements;
}

async function* forward(source) {
  yield* source;
}

function silentSource() {
  const iterator = { next: () => new Promise(() => {}), return: jest.fn(async (value) => ({ done: true, value })) };
  return { iterator, [Symbol.asyncIterator]: () => iterator };
}

test('a loop sees what it would see without the monitor', async () => {
  const monitor = monitorIterable([null, undefined, '', Promise.resolve(1)], { registry });
  expect(await all(monitor)).toEqual([null, undefined, '', 1]);
  expect(monitor.state).toBe('finished');
  expect(rig.reports).toMatchObject([{ name: 'monitorIterable#1', reason: 'final', run: { count: 4 } }]);
});

test('nothing is read ahead, and a break closes the source', async () => {
  const events = [];
  function* source() {
    try {
      for (let n = 0; ; n++) yield (events.push(n), n);
    } finally {
      events.push('closed');
    }
  }
  for await (const n of monitorIterable(source(), { registry })) if (n === 1) break;
  expect(events).toEqual([0, 1, 'closed']);
  expect(rig.reports).toMatchObject([{ reason: 'final', run: { count: 2 } }]);
});

test.each([true, false])('return reaches the source at once (a next is pending: %s)', (pending) => {
  const source = silentSource();
  const monitor = monitorIterable(source, { registry });
  const iterator = monitor[Symbol.asyncIterator]();
  if (pending) void iterator.next();
  void iterator.return('early');
  expect(source.iterator.return).toHaveBeenCalledWith('early');
  expect([monitor.state, rig.reports.length]).toEqual(['finished', 1]);
});

test('an error of the source reaches the loop', async () => {
  const error = new Error('broken');
  async function* source() {
    yield 1;
    throw error;
  }
  const monitor = monitorIterable(source(), { registry });
  await expect(all(monitor)).rejects.toBe(error);
  expect([monitor.state, rig.reports[0].run.count]).toEqual(['failed', 1]);
});

test('an error thrown in closes a source that has no throw', async () => {
  const source = silentSource();
  const monitor = monitorIterable(source, { registry });
  await expect(monitor[Symbol.asyncIterator]().throw('stop')).rejects.toBe('stop');
  expect([monitor.state, source.iterator.return.mock.calls.length]).toEqual(['failed', 1]);
});

test('what is not iterable is refused', () => {
  expect(() => monitorIterable(5)).toThrow(
    'monitorIterable: the source must be an iterable or an async iterable, got 5',
  );
});

test('a timed generator can be called by hand, and composed', async () => {
  const timed = latencyMonitor(forward, { name: 'step', registry });
  expect(await all(timed([null, 1]))).toEqual([null, 1]);
  expect(await Readable.from(range(3)).compose(timed).toArray()).toEqual(range(3));
  expect([rig.latency('step').count, rig.reports.length, timed.state]).toEqual([5, 2, 'finished']);
});

test('a timed generator can use the stream that is its source', async () => {
  async function* decode(source) {
    source.setEncoding('utf8');
    yield* source;
  }
  const source = Readable.from([Buffer.from('é')], { objectMode: false });
  expect(await all(latencyMonitor(decode, { registry })(source))).toEqual(['é']);
  expect([rig.reports[0].run.count, rig.warnings]).toEqual([1, []]);
});

test('leaving a timed generator closes its source', async () => {
  const source = paced(range(9), 0);
  for await (const n of latencyMonitor(forward, { registry })(source)) if (n === 1) break;
  expect(await source.next()).toEqual({ done: true, value: undefined });
  expect(rig.reports).toMatchObject([{ reason: 'final', run: { count: 2 } }]);
});

test('a timed generator gets the signal, and an abort ends the monitor even while it waits', () => {
  const controller = new AbortController();
  const flow = jest.fn(forward);
  const timed = latencyMonitor(flow, { registry });
  void timed(silentSource(), { signal: controller.signal }).next();
  controller.abort();
  expect(flow.mock.calls[0][1].signal).toBe(controller.signal);
  expect([timed.state, rig.reports.length]).toEqual(['failed', 1]);
});

test('monitored iterators have what the runtime gives every async iterator', () => {
  const common = Object.getPrototypeOf(Object.getPrototypeOf(forward.prototype));
  const iterators = [
    latencyMonitor(forward, { registry })([]),
    monitorIterable([], { registry })[Symbol.asyncIterator](),
  ];
  expect(iterators.map((iterator) => Object.prototype.isPrototypeOf.call(common, iterator))).toEqual([true, true]);
});

test('a monitor is disposable if its source is, and disposal ends the run', async () => {
  const source = Object.assign(paced(range(9), 0), { [Symbol.asyncDispose]: jest.fn(async () => {}) });
  {
    await using rows = monitorIterable(source, { registry });
    await rows[Symbol.asyncIterator]().next();
  }
  expect(source[Symbol.asyncDispose]).toHaveBeenCalledTimes(1);
  expect(rig.reports).toMatchObject([{ reason: 'final', run: { count: 1 } }]);
  expect(Symbol.asyncDispose in monitorIterable([], { registry })).toBe(false);
});
