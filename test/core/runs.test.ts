import { instrument, ThroughputTracker, TrackerRegistry } from 'sinkmeter';
import { createRig, deferred } from '../support/rig';

function importRows({ clock }: ReturnType<typeof createRig>, rows: ThroughputTracker, count: number, ms: number) {
  for (let row = 0; row < count; row++) {
    rows.itemReceived();
    clock.advance(ms);
    rows.itemProcessed();
  }
}

describe('work that was left unfinished', () => {
  const TEN_A_SECOND = '[import] Processed 10 items in 1 seconds at 10.000 items/seconds (1 in flight)';

  test.each(['another tracker', 'the same tracker'])('by a closed tracker does not backdate a run of %s', (which) => {
    const rig = createRig();
    const create = () => new ThroughputTracker({ registry: rig.registry, name: 'import', timeUnit: 'seconds' });
    let rows = create();
    rows.itemReceived();
    rows.close();
    rig.clock.advance(3_600_000);
    if (which === 'another tracker') rows = create();
    importRows(rig, rows, 10, 100);
    rows.close();
    expect(rig.lines.at(-1)).toBe(TEN_A_SECOND);
  });

  test('in a generator that nobody reads on does not either', () => {
    const rig = createRig();
    const options = { registry: rig.registry, name: 'import', timeUnit: 'seconds', throughput: {} } as const;
    instrument(function* () {
      yield 1;
    }, options)().next();
    rig.registry.flush();
    rig.clock.advance(3_600_000);
    const save = instrument(() => rig.clock.advance(100), options);
    for (let row = 0; row < 10; row++) save();
    rig.registry.flush();
    expect(rig.lines.at(-1)).toBe(TEN_A_SECOND);
  });

  test('has its whole time if it does finish', () => {
    const { registry, clock, items } = createRig();
    const rows = new ThroughputTracker({ registry, name: 'import' });
    rows.itemReceived();
    rows.close();
    clock.advance(500);
    rows.itemProcessed();
    expect(items('import')).toMatchObject({ processed: 1, inFlight: 0, elapsedMs: 500 });
  });

  test('by a closed tracker is no stall', () => {
    jest.useFakeTimers();
    const { registry, warnings } = createRig({ clock: undefined });
    const rows = new ThroughputTracker({ registry, stallAfterMs: 100 });
    rows.itemReceived();
    rows.close();
    jest.advanceTimersByTime(1000);
    jest.useRealTimers();
    expect(warnings).toEqual([]);
  });
});

describe('the time left', () => {
  test('goes by the recent pace', () => {
    const rig = createRig();
    const rows = new ThroughputTracker({ registry: rig.registry, total: 100_000 });
    importRows(rig, rows, 50_000, 0.125);
    importRows(rig, rows, 10_000, 100);
    expect(rig.lines.at(-1)).toMatch(/\(60% done, 67 min left\)$/);
  });

  test('goes by several items where each takes minutes', () => {
    const rig = createRig();
    const rows = new ThroughputTracker({ registry: rig.registry, total: 30 });
    for (let pair = 0; pair < 10; pair++) for (const minutes of [2, 8]) importRows(rig, rows, 1, minutes * 60_000);
    rows.report();
    expect(rig.lines.at(-1)).toMatch(/\(66.6% done, 50 min left\)$/);
  });
});

test.each([{}, { slowMs: 1e6 }])('a call ends by the clock that it began by, with %j', async (options) => {
  const { registry, clock, latency, items, warnings } = createRig();
  const work = deferred();
  const call = instrument(async () => work.promise, { registry, name: 's', ...options })();
  clock.advance(20);
  registry.configure({ clock: () => 1e12 + clock.ms });
  clock.advance(5);
  work.resolve();
  await call;
  expect([latency('s')!.maxMs, items('s')!.elapsedMs < 1000, warnings]).toEqual([25, true, []]);
});

test('trackers that are used again after close() keep to maxStages, and lose nothing', () => {
  const registry = new TrackerRegistry({ logger: false, maxStages: 2 });
  const trackers = Array.from({ length: 50 }, () => {
    using tracker = new ThroughputTracker({ registry });
    return tracker;
  });
  for (const tracker of trackers) tracker.itemReceived();
  expect(registry.snapshot().stages.map(({ throughput }) => throughput!.received)).toEqual([1, 1, 48]);
});

test('a slow call is told to the logger of the options that have slowMs', () => {
  const { registry, logger, clock, warnings } = createRig({ logger: false });
  instrument(() => clock.advance(500), {
    registry,
    name: 's',
    throughput: { logger: false },
    latency: { logger, slowMs: 10 },
  })();
  expect(warnings).toEqual(['[s] Slow call: 500 ms, over the limit of 10 ms']);
});

test('quick calls beside one that hangs are progress, and the first after a stall is a recovery', async () => {
  jest.useFakeTimers();
  const { registry, warnings } = createRig({ clock: undefined });
  const send = instrument((result?: unknown) => result, { registry, name: 's', stallAfterMs: 100 });
  send(deferred().promise);
  for (let call = 0; call < 50; call++) {
    jest.advanceTimersByTime(10);
    send();
  }
  expect(warnings).toEqual([]);
  jest.advanceTimersByTime(150);
  send();
  jest.useRealTimers();
  expect(warnings).toEqual([
    '[s] Stalled: 1 in flight, and none has finished for 100 ms',
    '[s] Recovered after a stall of 150 ms',
  ]);
});
