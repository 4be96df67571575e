import { ThroughputTracker } from 'sinkmeter';
import { runScript } from '../support/child';
import { createRig } from '../support/rig';

afterEach(() => jest.useRealTimers());

/** Runs some steps of so many items each, and gives the second at which each line was logged. */
function play(options: object, steps: number, items: number, stepMs: number, defaultClock = false) {
  jest.useFakeTimers({ now: 0 });
  const seconds: number[] = [];
  const logger = { info: () => seconds.push(Date.now() / 1000), warn() {} };
  const rig = createRig({ logger, clock: defaultClock ? undefined : Date.now });
  const rows = new ThroughputTracker({ registry: rig.registry, ...options });
  for (let step = 0; step < steps; step++) {
    rows.itemsReceived(items);
    jest.advanceTimersByTime(stepMs);
    rows.itemsProcessed(items);
  }
  return { ...rig, rows, seconds };
}

test('a fast run logs 20 batch lines, then one a second, then its final line, and listeners hear all', () => {
  const { seconds, reports, rows } = play({}, 350, 10_000, 10);
  expect([seconds.slice(19), reports.length]).toEqual([[0.2, 1.2, 2.2, 3.2], 350]);
  rows.close();
  expect(seconds.at(-1)).toBe(3.5);
});

test('with a batch size, every batch is logged', () => {
  expect(play({ reportBatchSize: 10_000 }, 350, 10_000, 10).seconds).toHaveLength(350);
});

test('a slow run logs after 10 silent seconds, with gaps that double up to 5 minutes, unheard by listeners', () => {
  const { seconds, reports, rows } = play({}, 1000, 1, 1000, true);
  expect([seconds, reports]).toEqual([[10, 30, 70, 150, 310, 610, 910], []]);
  rows.close();
  expect(reports).toMatchObject([{ reason: 'final', window: { count: 1000 } }]);
});

test('with a total it logs every 5 seconds', () => {
  expect(play({ total: 100 }, 22, 1, 1000, true).seconds).toEqual([5, 10, 15, 20]);
});

test.each([
  ['on a clock of its own', {}, false],
  ['with a batch size', { reportBatchSize: 5000 }, true],
])('it stays silent %s', (_when, options, defaultClock) => {
  expect(play(options, 100, 1, 1000, defaultClock).seconds).toEqual([]);
});

test("a slow run leaves no timer for a user's test to find", () => {
  play({}, 3, 1, 1000, true);
  expect(jest.getTimerCount()).toBe(0);
});

test('a run that has paused logs what it had done, once', async () => {
  const { stdout } = await runScript(`
    let now = 0;
    const timers = [];
    process.hrtime = () => [now / 1000, 0];
    globalThis.setTimeout = (action, ms) => timers.push({ action, at: now + ms });
    const { ThroughputTracker } = require('sinkmeter');
    const rows = new ThroughputTracker({ name: 'rows', timeUnit: 'auto', logger: { info: (line) => console.log(now, line), warn() {} } });
    rows.itemsReceived(5);
    now += 2000;
    rows.itemsProcessed(5);
    for (const timer of timers) { now = timer.at; timer.action(); }`);
  expect(stdout).toBe('10000 [rows] Processed 5 items in 2 s at 2.5 items/s\n');
});

test('an interval logs one idle line, and listeners hear every interval', () => {
  const { seconds, reports, rows } = play({ reportIntervalMs: 1000 }, 1, 1, 500);
  jest.advanceTimersByTime(9000);
  rows.itemReceived();
  rows.itemProcessed();
  jest.advanceTimersByTime(5000);
  expect([seconds, reports.length]).toEqual([[1, 2, 10, 11], 14]);
});

test.each([
  ['rows', 1200, 3_600_000, 'Processed 1,200 rows in 1 h at 20 rows/min'],
  ['bytes', 44_100_000, 35_960, 'Processed 44.1 MB in 36 s at 1.23 MB/s'],
  ['bytes', 999_999, 0.25, 'Processed 1 MB in 250 µs at 4 GB/s'],
  ['bytes', 12, 120_000, 'Processed 12 B in 2 min at 6 B/min'],
  ['rows', 42_049, 812.4, 'Processed 42,049 rows in 812 ms at 51,759 rows/s'],
  ['jobs', 3, 86_400_000, 'Processed 3 jobs in 24 h at 0.125 jobs/h'],
  ['jobs', 3, 59_950, 'Processed 3 jobs in 1 min at 3 jobs/min'],
  ['jobs', 3, 0, 'Processed 3 jobs in 0 ms at an unknown rate'],
])("timeUnit 'auto' writes %s for people: %d in %d ms", (itemsName, count, ms, line) => {
  const { registry, clock, lines } = createRig();
  const tracker = new ThroughputTracker({ registry, name: 's', timeUnit: 'auto', itemsName });
  tracker.itemsReceived(count);
  clock.advance(ms);
  tracker.itemsProcessed(count);
  tracker.close();
  expect(lines).toEqual([`[s] ${line}`]);
});

test("timeUnit 'auto' writes failed and unfinished bytes as sizes", () => {
  const { registry, clock, lines } = createRig();
  const tracker = new ThroughputTracker({ registry, name: 's', timeUnit: 'auto', itemsName: 'bytes' });
  tracker.itemsReceived(5_000_001);
  clock.advance(1000);
  tracker.itemsProcessed(3_000_000);
  tracker.itemFailed();
  tracker.close();
  expect(lines.at(-1)).toBe('[s] Processed 3 MB in 1 s at 3 MB/s (1 B failed, 2 MB in flight)');
});
