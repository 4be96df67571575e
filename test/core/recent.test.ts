import fc from 'fast-check';
import { instrument, LatencyTracker, mergeSnapshots, ThroughputTracker } from 'sinkmeter';
import { createRig } from '../support/rig';

function service(options: object = {}) {
  const rig = createRig();
  const work = (ms: number, fails = false) => {
    rig.clock.advance(ms);
    if (fails) throw new Error('no');
  };
  const call = instrument(work, { registry: rig.registry, name: 's', logger: false, ...options });
  const repeat = (times: number, ms: number, fails = false) => {
    for (let count = 0; count < times; count++) {
      try {
        call(ms, fails);
      } catch {
        // The failure is what is measured.
      }
    }
  };
  return { ...rig, repeat, recent: () => rig.registry.get('s')!.recent! };
}

test('after a healthy hour, a bad minute shows in the recent figures and not in the totals', () => {
  const { repeat, recent, latency } = service();
  repeat(720_000, 5);
  repeat(140, 500);
  expect(latency('s')!.p99Ms).toBeCloseTo(5, 1);
  expect(recent()).toMatchObject({ failed: 0, latency: { p50Ms: 500, p99Ms: 500 } });
  expect(recent().ratePerSecond).toBeCloseTo(2, 1);
});

test('they cover 60 to 70 seconds, or all the time of a new stage', () => {
  const { repeat, recent } = service();
  repeat(30, 100);
  expect(recent()).toMatchObject({ elapsedMs: 3000, processed: 30, ratePerSecond: 10 });
  repeat(1, 100, true);
  repeat(648, 100);
  expect(recent()).toMatchObject({ elapsedMs: 67_900, processed: 678, failed: 1 });
  repeat(30, 100);
  expect(recent()).toMatchObject({ elapsedMs: 60_900, failed: 0 });
});

test('they empty when the stage is idle, and outlast a final report', () => {
  const { repeat, recent, registry, clock } = service();
  repeat(100, 10);
  registry.flush();
  clock.advance(59_000);
  expect(recent()).toMatchObject({ processed: 100, latency: { count: 100 } });
  clock.advance(11_000);
  const empty = { processed: 0, failed: 0, ratePerSecond: 0, latency: { count: 0, sumMs: 0 }, histogram: [] };
  expect(recent()).toEqual({ elapsedMs: 61_000, ...empty });
});

test('counts are exact and percentiles within 5%, whenever reports and reads come', () => {
  const step = fc.record({ ms: fc.double({ min: 0.001, max: 9000, noNaN: true }), does: fc.nat(12) });
  const property = fc.property(fc.array(step, { minLength: 1, maxLength: 400, size: 'max' }), (steps) => {
    const { repeat, recent, registry, clock } = service({ reportBatchSize: 7 });
    const calls: { at: number; ms: number; fails: boolean }[] = [];
    for (const { ms, does } of steps) {
      if (does === 0) registry.flush();
      if (does === 1) registry.snapshot();
      const start = clock.ms;
      repeat(1, ms, does === 2);
      calls.push({ at: clock.ms, ms: clock.ms - start, fails: does === 2 });
    }
    const inWindow = calls.filter(({ at }) => at >= (Math.floor(clock.ms / 10_000) - 6) * 10_000);
    const failed = inWindow.filter(({ fails }) => fails).length;
    expect(recent()).toMatchObject({
      processed: inWindow.length - failed,
      failed,
      latency: { count: inWindow.length },
    });
    const sorted = inWindow.map(({ ms }) => ms).sort((a, b) => a - b);
    for (const [key, share] of [
      ['p50Ms', 500],
      ['p90Ms', 900],
      ['p99Ms', 990],
    ] as const) {
      const exact = sorted[Math.ceil((sorted.length * share) / 1000) - 1];
      expect(Math.abs(recent().latency![key]! / exact - 1)).toBeLessThan(0.05);
    }
    expect(mergeSnapshots([JSON.parse(JSON.stringify(registry.snapshot()))]).stages[0].recent).toEqual(recent());
  });
  fc.assert(property, { seed: 12, numRuns: 60 });
});

test('they cost no clock read', () => {
  let reads = 0;
  const { registry } = createRig({ clock: () => 100 * reads++ });
  const call = instrument(() => {}, { registry, name: 's' });
  for (let count = 0; count < 1000; count++) call();
  expect(reads).toBe(2000);
});

test('a stage with one meter has the figures of that one, and counts calls if it has no items', () => {
  const { registry, clock } = createRig();
  const [rows, queries] = [new ThroughputTracker({ registry }), new LatencyTracker({ registry })];
  rows.itemsReceived(50);
  const timer = queries.startTimer();
  clock.advance(500);
  rows.itemsProcessed(50);
  timer.stop();
  expect(rows.snapshot().recent).toEqual({ elapsedMs: 500, processed: 50, failed: 0, ratePerSecond: 100 });
  expect(queries.snapshot().recent).toMatchObject({ processed: 1, ratePerSecond: 2, latency: { p50Ms: 500 } });
});

test('merging adds up rates and joins durations, also beside a snapshot that has none', () => {
  const [fast, slow] = [service(), service()];
  fast.repeat(3000, 10);
  slow.repeat(60, 500);
  const stored = slow.registry.snapshot();
  delete stored.stages[0].recent;
  const [{ recent }] = mergeSnapshots([fast.registry.snapshot(), stored, slow.registry.snapshot()]).stages;
  expect(recent).toMatchObject({ elapsedMs: 30_000, processed: 3060, ratePerSecond: 102, latency: { count: 3060 } });
  expect(recent!.latency!.p50Ms! / 10).toBeCloseTo(1, 1);
  expect(recent!.latency!.p99Ms! / 500).toBeCloseTo(1, 1);
});

test('a new stage counts its first idle moments', () => {
  const { repeat, recent, clock } = service();
  repeat(1, 0.5);
  clock.advance(900);
  expect(recent()).toMatchObject({ elapsedMs: 900.5, processed: 1 });
});

test.each([1, 5, 200])('with sampleEvery, a steady %d items a second still read true', (perSecond) => {
  const { repeat, recent, registry } = service({ sampleEvery: 64, throughput: {} });
  repeat(200 * perSecond, 1000 / perSecond);
  for (let second = 0; second < 200; second++) {
    repeat(perSecond, 1000 / perSecond);
    expect(Math.abs(recent().ratePerSecond / perSecond - 1)).toBeLessThan(0.05);
  }
  registry.flush();
  expect(Math.abs(recent().ratePerSecond / perSecond - 1)).toBeLessThan(0.05);
});

test.each([
  [1, 8],
  [8, 1],
])('a timed call keeps its weight when sampleEvery changes from %d to %d', (from, to) => {
  const { repeat, recent, registry } = service({ latency: {} });
  registry.configure({ defaults: { sampleEvery: from } });
  repeat(1, 10);
  expect(recent().processed).toBe(1);
  repeat(2999, 10);
  registry.configure({ defaults: { sampleEvery: to } });
  expect([Math.round(recent().processed / 300), registry.get('s')!.estimated]).toEqual([10, true]);
});
