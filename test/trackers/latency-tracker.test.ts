import { LatencyTracker } from 'sinkmeter';
import { createRig } from '../support/rig';

afterEach(() => jest.useRealTimers());

test('timers overlap, stop once, and stop at the end of a using block', () => {
  const { registry, clock } = createRig();
  const tracker = new LatencyTracker({ registry });
  const outer = tracker.startTimer();
  {
    using inner = tracker.startTimer();
    clock.advance(20);
  }
  clock.advance(30);
  outer.stop();
  clock.advance(30);
  outer.stop();
  expect(tracker.snapshot().latency).toMatchObject({ count: 2, minMs: 20, maxMs: 50, meanMs: 35 });
});

test('there are no batch reports unless asked for', () => {
  const { registry, reports } = createRig();
  const [quiet, batched] = [new LatencyTracker({ registry }), new LatencyTracker({ registry, reportBatchSize: 8000 })];
  for (let call = 0; call < 20_000; call++) for (const tracker of [quiet, batched]) tracker.record(1);
  expect(reports.map(({ run, window }) => [run.count, window.count])).toEqual([
    [8000, 8000],
    [16_000, 8000],
  ]);
});

test('an idle window has a count of 0 and no percentiles', () => {
  jest.useFakeTimers();
  const { registry, reports, lines } = createRig({ clock: undefined });
  using tracker = new LatencyTracker({ registry, name: 'db', reportIntervalMs: 1000 });
  tracker.record(4);
  jest.advanceTimersByTime(2000);
  expect(reports[1]).toMatchObject({ reason: 'interval', run: { count: 1, p50Ms: 4 } });
  expect(reports[1].window).toEqual({ count: 0, sumMs: 0, elapsedMs: 1000 });
  expect(lines[1]).toBe('[db] Latency of 0 calls in the last 1 s');
});

test.each([-1, NaN, Infinity, '3'])('a duration of %p throws and records nothing', (ms) => {
  const tracker = new LatencyTracker({ registry: createRig().registry, name: 'db' });
  expect(() => tracker.record(ms as number)).toThrow(
    'record() on the tracker db: ms must be a finite number of 0 or more',
  );
  expect(tracker.snapshot().latency).toEqual({ count: 0, sumMs: 0 });
});

test('a timer that outlives its tracker is still reported, and the stage then leaves', () => {
  const { registry, reports } = createRig();
  const tracker = new LatencyTracker({ registry });
  const timer = tracker.startTimer();
  tracker.close();
  timer.stop();
  expect([reports.map(({ run }) => run.count), registry.snapshot().stages]).toEqual([[1], []]);
});
