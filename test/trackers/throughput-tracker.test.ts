import { ThroughputTracker } from 'sinkmeter';
import { createRig } from '../support/rig';

function createTracker(options: object = {}) {
  const rig = createRig();
  const tracker = new ThroughputTracker({ registry: rig.registry, name: 'db', ...options });
  function work(items: number, ms: number) {
    tracker.itemsReceived(items);
    rig.clock.advance(ms);
    tracker.itemsProcessed(items);
  }
  return { ...rig, tracker, work };
}

afterEach(() => jest.useRealTimers());

test('start() begins the run before its first item', () => {
  const { tracker, clock, work } = createTracker();
  tracker.start();
  clock.advance(40);
  work(5, 10);
  expect(tracker.snapshot().throughput).toMatchObject({ elapsedMs: 50, ratePerSecond: 100 });
});

test('a report has the run, and the window since the report before', () => {
  const { tracker, work, reports, clock } = createTracker({ reportBatchSize: 10 });
  work(10, 100);
  work(4, 50);
  clock.advance(50);
  tracker.report();
  expect(reports[1]).toEqual({
    name: 'db',
    kind: 'throughput',
    reason: 'manual',
    message: '[db] Processed 14 items in 150 milliseconds at 0.093 items/milliseconds',
    run: { count: 14, failed: 0, elapsedMs: 150, ratePerSecond: 14_000 / 150 },
    window: { count: 4, failed: 0, elapsedMs: 100, ratePerSecond: 40 },
  });
});

test('an interval reports each window, idle ones too, replaces batches, and stops with the run', () => {
  jest.useFakeTimers();
  const { registry, lines } = createRig({ clock: undefined });
  const tracker = new ThroughputTracker({
    registry,
    name: 'db',
    itemsName: 'rows',
    timeUnit: 'seconds',
    reportIntervalMs: 5000,
  });
  expect(jest.getTimerCount()).toBe(0);
  for (const rows of [500, 20_000]) {
    tracker.itemsReceived(rows);
    jest.advanceTimersByTime(1000);
    tracker.itemsProcessed(rows);
    jest.advanceTimersByTime(4000);
  }
  jest.advanceTimersByTime(5000);
  tracker.close();
  expect(lines).toEqual([
    '[db] Processed 500 rows in the last 5 seconds at 100.000 rows/seconds',
    '[db] Processed 20,000 rows in the last 5 seconds at 4,000.000 rows/seconds',
    '[db] Processed 0 rows in the last 5 seconds at 0.000 rows/seconds',
    '[db] Processed 20,500 rows in 6 seconds at 3,416.667 rows/seconds',
  ]);
  expect(jest.getTimerCount()).toBe(0);
});

test('total adds the percentage done and the time left', () => {
  const { work, lines } = createTracker({ total: 3000, reportBatchSize: 1 });
  work(1000, 2000);
  work(1999, 3998);
  work(1, 2);
  expect(lines.map((line) => line.split(' (')[1])).toEqual([
    '33.3% done, 4 s left)',
    '99.9% done, 2 ms left)',
    '100% done)',
  ]);
});

test('misuse throws, names the cause and changes no count', () => {
  const { tracker } = createTracker();
  tracker.start();
  tracker.itemsReceived(2);
  expect(() => tracker.start()).toThrow('start() on the tracker db: the tracker has already been started');
  for (const n of [0, -1, 0.5, NaN]) {
    expect(() => tracker.itemsReceived(n)).toThrow(`n must be a whole number of 1 or more, got ${n}`);
    expect(() => tracker.itemsProcessed(n)).toThrow(`n must be a whole number of 1 or more, got ${n}`);
  }
  expect(() => tracker.itemsProcessed(3)).toThrow('cannot finish 3 with 2 received and unfinished');
  tracker.itemsProcessed(2);
  expect(() => tracker.itemFailed()).toThrow('itemFailed() on the tracker db: cannot finish 1 with 0 received');
  expect(tracker.snapshot().throughput).toMatchObject({ received: 2, processed: 2, failed: 0 });
  expect(() => new ThroughputTracker({ count: 'bytes' } as never)).toThrow(
    'new ThroughputTracker: unknown option count',
  );
});

test('a closed tracker can run again, and closing twice reports once', () => {
  const { tracker, work, reports } = createTracker();
  for (const items of [5, 7]) {
    tracker.start();
    work(items, 1);
    tracker.close();
    tracker.close();
  }
  expect(reports.map(({ run }) => run.count)).toEqual([5, 7]);
});

test('unnamed trackers keep apart, and leave when their last item has ended', () => {
  const { registry, reports } = createRig();
  const [a, b] = [new ThroughputTracker({ registry }), new ThroughputTracker({ registry })];
  a.itemsReceived(2);
  a.itemProcessed();
  expect(registry.snapshot().stages.map(({ throughput }) => throughput?.received)).toEqual([2, 0]);
  a.close();
  b.close();
  a.itemProcessed();
  expect([registry.snapshot().stages, reports.map(({ run }) => run.count)]).toEqual([[], [1, 1]]);
  expect(a.snapshot().throughput?.processed).toBe(2);
});

test('items in flight at a reset can still finish, and keep the counts in balance', () => {
  const { tracker, registry, items } = createTracker();
  tracker.itemsReceived(3);
  registry.reset();
  tracker.itemsProcessed(2);
  expect(items('db')).toMatchObject({ received: 3, processed: 2, inFlight: 1 });
});

test('a total of 0 is allowed, and shows no progress', () => {
  const { work, lines } = createTracker({ total: 0, reportBatchSize: 1 });
  work(1, 1);
  expect(lines).toEqual(['[db] Processed 1 items in 1 milliseconds at 1.000 items/milliseconds']);
});

test('an idle interval between a batch line and the end does not bring that line back', () => {
  jest.useFakeTimers();
  const { tracker, work, lines } = createTracker({ reportBatchSize: 5, reportIntervalMs: 1000 });
  work(5, 1);
  jest.advanceTimersByTime(1000);
  tracker.close();
  expect(lines).toEqual([expect.stringContaining('Processed 5 items'), expect.stringContaining('in the last')]);
});
