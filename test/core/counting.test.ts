import fc from 'fast-check';
import { createMetricProducer, flush, Latency, Throughput } from 'sinkmeter';
import { createRig, deferred } from '../support/rig';
import { createSdk } from '../support/sdk';

const step = fc.record({
  action: fc.oneof(
    { weight: 6, arbitrary: fc.constantFrom('call', 'begin', 'resolve', 'burst') },
    { weight: 2, arbitrary: fc.constantFrom('throw', 'reject', 'flush', 'read', 'idle') },
  ),
  which: fc.nat(50),
  ms: fc.nat(40),
});
const script = fc.array(step, { maxLength: 80, size: 'max' });
type Step = typeof step extends fc.Arbitrary<infer T> ? T : never;

/** Plays the steps on two classes that share a stage. Gives all that the library said, and the true counts. */
async function play(steps: Step[], options: object, throughputOptions: object = {}) {
  const rig = createRig();
  const sdk = createSdk({ metricProducers: [createMetricProducer(rig.registry)] });
  rig.registry.configure({ meterProvider: sdk.provider });
  const sinks = [0, 1].map(() => {
    class Sink {
      @Throughput({ registry: rig.registry, name: 's', metricsLabel: 's', ...options, ...throughputOptions })
      @Latency(options)
      send<T>(work: () => T, _notACallback = 0) {
        return work();
      }
    }
    return new Sink();
  });
  const truth = { received: 0, processed: 0, failed: 0, inFlight: 0 };
  const pending: { work: ReturnType<typeof deferred<void>>; ended: Promise<unknown> }[] = [];
  const readings: unknown[] = [];
  const end = async (index: number, how: 'resolve' | 'reject') => {
    const [call] = pending.splice(index, 1);
    call.work[how](undefined);
    await call.ended;
    truth[how === 'resolve' ? 'processed' : 'failed']++;
  };

  for (const { action, which, ms } of steps) {
    const sink = sinks[which % 2];
    const calls = action === 'burst' ? which * 4 : Number(action === 'call');
    for (let call = 0; call < calls; call++) sink.send(() => rig.clock.advance(ms), 0);
    truth.processed += calls;
    if (action === 'throw') {
      expect(() => sink.send(() => JSON.parse(''), 0)).toThrow();
      truth.failed++;
    } else if (action === 'begin') {
      const work = deferred();
      pending.push({ work, ended: sink.send(() => work.promise, 0).catch(() => {}) });
    } else if ((action === 'resolve' || action === 'reject') && pending.length > 0) {
      rig.clock.advance(ms);
      await end(which % pending.length, action);
    } else if (action === 'idle') rig.clock.advance(ms * 100);
    else if (action === 'flush') flush(sink);
    else if (action === 'read') {
      truth.inFlight = pending.length;
      truth.received = truth.processed + truth.failed + truth.inFlight;
      if (which % 2) readings.push(await sdk.collect());
      if (truth.received > 0) expect(rig.items('s')).toMatchObject(truth);
    }
  }
  while (pending.length > 0) await end(0, 'resolve');
  rig.registry.flush();
  readings.push(await sdk.collect());
  return { ...rig, truth, readings };
}

const options = fc.record({ reportBatchSize: fc.constantFrom(1, 7, 150, 1e6), sampleEvery: fc.constantFrom(1, 1, 8) });

test('received is always processed + failed + in flight, and the runs add up to the totals', async () => {
  const property = fc.asyncProperty(script, options, async (steps, chosen) => {
    const { reports, truth, items, latency, warnings } = await play(steps, chosen);
    const finals = reports.filter(({ reason }) => reason === 'final');
    const sum = (kind: string, read: (report: never) => number, from = finals) =>
      from.filter((report) => report.kind === kind).reduce((total, report) => total + read(report as never), 0);
    expect(sum('throughput', ({ run }) => run.count)).toBe(truth.processed);
    expect(sum('throughput', ({ run }) => run.failed)).toBe(truth.failed);
    expect(sum('throughput', ({ window }) => window.count, reports)).toBe(truth.processed);
    expect(sum('throughput', ({ run }) => run.elapsedMs)).toBeCloseTo(items('s')?.elapsedMs ?? 0, 6);
    expect(sum('latency', ({ run }) => run.count)).toBe(latency('s')?.count ?? 0);
    expect(sum('latency', ({ window }) => window.count, reports)).toBe(latency('s')?.count ?? 0);
    if (chosen.sampleEvery === 1) expect(latency('s')?.count ?? 0).toBe(truth.processed + truth.failed);
    expect([JSON.stringify(reports).match(/null|NaN|Infinity/), warnings]).toEqual([null, []]);
  });
  await fc.assert(property, { seed: 4, numRuns: 60 });
});

const OTHER_WAYS = [
  { count: () => 1 },
  { attributes: () => ({}) },
  { isFailure: () => false },
  { stallAfterMs: 1e9 },
  { callback: true },
];

test.each(OTHER_WAYS)(
  'calls with no options give exactly the figures of calls that take another way (%#)',
  async (way) => {
    const property = fc.asyncProperty(script, options, async (steps, drawn) => {
      // Watching for stalls reads the clock at every end, so no time is then estimated from a sample.
      const chosen = 'stallAfterMs' in way ? { ...drawn, sampleEvery: 1 } : drawn;
      const [quick, full] = [await play(steps, chosen), await play(steps, chosen, way)];
      expect(quick.reports).toEqual(full.reports);
      expect(quick.registry.snapshot()).toEqual(full.registry.snapshot());
      expect(quick.readings).toEqual(full.readings);
    });
    await fc.assert(property, { seed: 5, numRuns: 25 });
  },
);
