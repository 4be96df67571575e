import { mergeSnapshots } from 'sinkmeter';

const RECENT = { elapsedMs: 1000, processed: 2, failed: 0, ratePerSecond: 2 };

test.each([
  ['recent must be an object, got 5', 5],
  ['recent.processed must be a whole number of 0 or more, got 1.5', { ...RECENT, processed: 1.5 }],
  ['recent.elapsedMs must be a finite number of 0 or more, got null', { ...RECENT, elapsedMs: null }],
  ['recent.histogram must be an array, got undefined', { ...RECENT, latency: { count: 0, sumMs: 0 } }],
  [
    "recent.latency.count must be the histogram's total, got 0",
    { ...RECENT, latency: { count: 0, sumMs: 0 }, histogram: [[3, 1]] },
  ],
])('wrong recent figures are named by their path: %s', (message, recent) => {
  expect(() => mergeSnapshots([{ version: 1, stages: [{ name: 'work', recent: recent as never }] }])).toThrow(
    `mergeSnapshots: snapshots[0].stages[0].${message}`,
  );
});
