import { LatencyTracker, ThroughputTracker } from 'sinkmeter';
import { runNode } from '../support/child';
import { createRig } from '../support/rig';

function linesFor(options: object, ...batches: [items: number, ms: number][]) {
  const { registry, clock, lines } = createRig();
  using tracker = new ThroughputTracker({ registry, name: 's', ...options });
  for (const [items, ms] of batches) {
    tracker.itemsReceived(items);
    clock.advance(ms);
    tracker.itemsProcessed(items);
  }
  return lines;
}

test('batch lines describe the run so far', () => {
  expect(linesFor({ name: 'OrderSink.send' }, [10_000, 1030], [10_000, 1104])).toEqual([
    '[OrderSink.send] Processed 10,000 items in 1,030 milliseconds at 9.709 items/milliseconds',
    '[OrderSink.send] Processed 20,000 items in 2,134 milliseconds at 9.372 items/milliseconds',
  ]);
});

test.each([
  [
    { action: 'Discarded', itemsName: 'strings', timeUnit: 'minutes' },
    1e6,
    158 * 6e4,
    'Discarded 1,000,000 strings in 158 minutes at 6,329.114 strings/minutes',
  ],
  [{ timeUnit: 'minutes' }, 3, 30, 'Processed 3 items in 0.0005 minutes at 6,000.000 items/minutes'],
  [{ timeUnit: 'hours' }, 3, 5.4e6, 'Processed 3 items in 1.5 hours at 2.000 items/hours'],
  [{ timeUnit: 'days' }, 3, 8.64e7, 'Processed 3 items in 1 days at 3.000 items/days'],
  [{ action: ' ', itemsName: '' }, 1, 99.96, 'Processed 1 items in 100 milliseconds at 0.010 items/milliseconds'],
  [{}, 1000, 100.4, 'Processed 1,000 items in 100 milliseconds at 9.960 items/milliseconds'],
  [{}, 1, 60_000, 'Processed 1 items in 60,000 milliseconds at 0.0000167 items/milliseconds'],
  [{}, 1, 0, 'Processed 1 items in 0 milliseconds at an unknown rate'],
])('%j, %i items in %p ms', (options, items, ms, line) => {
  expect(linesFor(options, [items, ms])).toEqual([`[s] ${line}`]);
});

test('the bracket tells of failures and items in flight', () => {
  const { registry, clock, lines } = createRig();
  const tracker = new ThroughputTracker({ registry, name: 'db', itemsName: 'rows', timeUnit: 'seconds' });
  tracker.itemsReceived(102);
  clock.advance(412);
  tracker.itemsProcessed(97);
  for (let item = 0; item < 3; item++) tracker.itemFailed();
  tracker.close();
  expect(lines).toEqual(['[db] Processed 97 rows in 0.412 seconds at 235.437 rows/seconds (3 failed, 2 in flight)']);
});

function latencyLine(durations: number[]) {
  const { registry, lines } = createRig();
  const tracker = new LatencyTracker({ registry, name: 'db' });
  for (const ms of durations) tracker.record(ms);
  tracker.close();
  return lines.join();
}

test('a latency line has the mean and the percentiles', () => {
  const times = (count: number, ms: number) => Array(count).fill(ms);
  expect(latencyLine([...times(49, 2.86), ...times(40, 3.2), ...times(7, 7.9), ...times(3, 21), 24])).toBe(
    '[db] Latency of 100 calls: mean 4.1 ms, p50 3.2 ms, p90 7.9 ms, p99 21 ms, max 24 ms',
  );
});

test.each([
  [0.00045, '450 ns'],
  [0.0009999, '1 µs'],
  [0.05, '50 µs'],
  [0.9999, '1 ms'],
  [999.9, '1 s'],
  [86_400_000, '86,400 s'],
])('a latency of %p ms reads %s', (ms, text) => {
  expect(latencyLine([ms])).toContain(`Latency of 1 call: mean ${text}, p50 ${text},`);
});

test("a user's text cannot start a line or colour a terminal", () => {
  const [line] = linesFor({ name: 'a\n[b] forged', action: '\x1b[31m', itemsName: '\r\u2028\u202e' }, [1, 1]);
  expect(line).toMatch(/^\[a\\n\[b\] forged\] \\u001b\[31m 1 \\r\\u2028\\u202e in 1 milliseconds/);
});

test('the default logger writes the same numbers in any locale, and takes no text for a format', async () => {
  const program = `
    const { ThroughputTracker, TrackerRegistry } = require('sinkmeter');
    let ms = 0;
    const tracker = new ThroughputTracker({ name: '%s {{x}}', registry: new TrackerRegistry({ clock: () => ms }) });
    tracker.itemsReceived(10000); ms = 1030; tracker.itemsProcessed(10000);`;
  const { stderr } = await runNode(['--eval', program], { LC_ALL: 'de_DE.UTF-8', FORCE_COLOR: '1' });
  expect(stderr.replace(/^\S+ \S+ /, '')).toBe(
    'INFO [%s {{x}}] Processed 10,000 items in 1,030 milliseconds at 9.709 items/milliseconds\n',
  );
});
