import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { LatencyTracker, mergeSnapshots, type Snapshot, ThroughputTracker } from 'sinkmeter';
import { createRig } from '../support/rig';

const EPOCH_MS = Date.UTC(2026, 0, 1);

/** A process that had some runs, each `[start, end, items]`, and saw some durations. */
function snapshotOf(runs: number[][], durations: number[] = []): Snapshot {
  const { registry, clock } = createRig();
  for (const [start, end, items] of runs) {
    using tracker = new ThroughputTracker({ registry, name: 'work' });
    clock.ms = EPOCH_MS + start;
    tracker.itemsReceived(items);
    clock.ms = EPOCH_MS + end;
    tracker.itemsProcessed(items);
  }
  for (const ms of durations) new LatencyTracker({ registry, name: 'work' }).record(ms);
  return JSON.parse(JSON.stringify(registry.snapshot()));
}

test.each([
  ['at the same time', [[0, 1000, 100]], [[0, 1000, 300]], 1000],
  ['overlapping', [[0, 1500, 100]], [[500, 2000, 300]], 2000],
  ['with a gap between', [[0, 1000, 100]], [[9000, 10_000, 300]], 2000],
  [
    'one in a pause of the other',
    [
      [0, 1000, 50],
      [8000, 9000, 50],
    ],
    [[3000, 5000, 300]],
    4000,
  ],
])(
  'the rate of processes that ran %s is all items over the time in which any ran',
  (_how, first, second, elapsedMs) => {
    expect(mergeSnapshots([snapshotOf(first), snapshotOf(second)]).stages[0].throughput).toEqual({
      received: 400,
      processed: 400,
      failed: 0,
      inFlight: 0,
      elapsedMs,
      ratePerSecond: 400_000 / elapsedMs,
    });
  },
);

/** The recent rate depends on when each process began, which its durations do not tell. */
function withoutRecentRate({ stages, ...rest }: Snapshot) {
  return {
    ...rest,
    stages: stages.map((stage) => ({ ...stage, recent: { ...stage.recent, elapsedMs: 0, ratePerSecond: 0 } })),
  };
}

test('percentiles equal those of one process that saw every value, however the merging is grouped', () => {
  const lists = fc.array(fc.array(fc.integer({ min: 0, max: 2 ** 24 }).map((n) => n / 1024)), { minLength: 2 });
  const property = fc.property(lists, (parts) => {
    const [first, ...rest] = parts.map((part) => snapshotOf([], part));
    const whole = withoutRecentRate(snapshotOf([], parts.flat()));
    expect(withoutRecentRate(mergeSnapshots([first, ...rest]))).toEqual(whole);
    expect(withoutRecentRate(mergeSnapshots([structuredClone(mergeSnapshots(rest)), first]))).toEqual(whole);
  });
  fc.assert(property, { seed: 6, numRuns: 60 });
});

test('a stage with very many runs keeps few spans and its exact time, and an overlap with those is marked', () => {
  const many = snapshotOf(Array.from({ length: 2000 }, (_, run) => [run * 10, run * 10 + 4, 1]));
  expect(many.stages[0].spans!.length).toBeLessThanOrEqual(256);
  const apart = mergeSnapshots([many, snapshotOf([[50_000, 51_000, 1]])]).stages[0];
  expect([Math.round(apart.throughput!.elapsedMs), apart.estimated]).toEqual([9000, undefined]);
  expect(mergeSnapshots([many, many]).stages[0].estimated).toBe(true);
});

test('merging leaves its inputs alone, and nothing merges to nothing', () => {
  const snapshot = snapshotOf([[0, 10, 1]], [3]);
  const copy = structuredClone(snapshot);
  mergeSnapshots([snapshot, snapshot]);
  expect([snapshot, mergeSnapshots([snapshot]), mergeSnapshots([])]).toEqual([copy, copy, { version: 1, stages: [] }]);
});

test('a stored version 1 snapshot opens whole', () => {
  const stored = JSON.parse(readFileSync(join(__dirname, 'snapshot-v1.json'), 'utf8'));
  expect(mergeSnapshots([stored])).toEqual(stored);
});

test.each<[string, (snapshot: Snapshot) => unknown]>([
  ['snapshots[1] has version 2, and this sinkmeter reads up to version 1', (s) => ({ ...s, version: 2 })],
  ['snapshots[1] must be an object, not a string: parse the JSON first', (s) => JSON.stringify(s)],
  ['snapshots[1] must be an object', () => null],
  ['snapshots[1].version must be 1', (s) => s.stages[0]],
  ['stages[1].name must be a string that no other stage has', (s) => (s.stages.push(s.stages[0]), s)],
  ['throughput.failed must be a whole number of 0 or more', (s) => ((s.stages[0].throughput!.failed = -1), s)],
  ['throughput.received must be processed + failed + inFlight', (s) => (s.stages[0].throughput!.received++, s)],
  ["latency.count must be the histogram's total", (s) => (s.stages[0].latency!.count++, s)],
  ['histogram[0] must be [index, count]', (s) => ((s.stages[0].histogram![0][0] = 1e9), s)],
  ['stages[0].spans must be an array', (s) => (delete s.stages[0].spans, s)],
])('a bad snapshot is a clear error: %s', (message, spoil) => {
  const good = () => snapshotOf([[0, 10, 1]], [3]);
  expect(() => mergeSnapshots([good(), spoil(good()) as Snapshot])).toThrow(message);
});
