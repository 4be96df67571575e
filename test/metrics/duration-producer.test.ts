import { AggregationTemporality } from '@opentelemetry/sdk-metrics';
import fc from 'fast-check';
import { createMetricProducer, Latency } from 'sinkmeter';
import { createRig } from '../support/rig';
import { createSdk } from '../support/sdk';

/** A stage whose durations go to the SDK, or with `temporalities` to one reader's producer for each. */
function createStage(temporalities: ('cumulative' | 'delta')[] = [], options: object = {}) {
  const rig = createRig();
  const sdks = temporalities.map((temporality) =>
    createSdk({ metricProducers: [createMetricProducer(rig.registry, { temporality })] }),
  );
  if (sdks.length === 0) sdks.push(createSdk());
  rig.registry.configure({ meterProvider: sdks[0].provider });
  class Sink {
    @Latency({ registry: rig.registry, metricsLabel: 'db', ...options })
    send(ms: number, fails = false) {
      rig.clock.ms = ms;
      if (fails) throw new RangeError('failed');
    }
  }
  const sink = new Sink();
  function send(ms: number, fails?: boolean) {
    rig.clock.ms = 0;
    if (fails) expect(() => sink.send(ms, true)).toThrow();
    else sink.send(ms);
  }
  return { ...rig, sdks, send };
}

const counts = async (sdk: ReturnType<typeof createSdk>) =>
  (await sdk.values('items.duration')).map(({ count }: never) => count);

test("count, sum, min, max and buckets equal the SDK's, at the boundaries too", async () => {
  const ms = fc.oneof(fc.constantFrom(0, 0.01, 1, 2.5, 100, 60_000), fc.double({ min: 1e-4, max: 1e5, noNaN: true }));
  const calls = fc.array(fc.tuple(ms, fc.nat(20)), { minLength: 1, maxLength: 400, size: 'max' });
  const property = fc.asyncProperty(calls, fc.constantFrom(undefined, [0.001, 0.1]), async (list, buckets) => {
    const stages = [createStage([], { buckets }), createStage(['cumulative'], { buckets })];
    for (const { send } of stages) for (const [duration, die] of list) send(duration, die === 0);
    const [expected, actual] = await Promise.all(
      stages.map(async ({ sdks }) => (await sdks[0].collect())['items.duration']),
    );
    expect(new Set(actual)).toEqual(new Set(expected));
  });
  await fc.assert(property, { seed: 7, numRuns: 40 });
});

test('cumulative and delta readers of one registry each get every duration once', async () => {
  const { sdks, send } = createStage(['cumulative', 'delta', 'delta']);
  const [cumulative, delta, seldom] = sdks;
  for (const ms of [1, 2, 3]) send(ms);
  expect([await counts(cumulative), await counts(delta), await counts(seldom)]).toEqual([[3], [3], [3]]);
  for (const ms of [7, 8]) send(ms);
  expect(await counts(cumulative)).toEqual([5]);
  expect(await delta.values('items.duration')).toMatchObject([{ count: 2, min: 0.007, max: 0.008 }]);
  send(9);
  expect([await counts(delta), await counts(delta), await counts(seldom)]).toEqual([[1], [], [3]]);
  send(1);
  const [metric] = (await delta.reader.collect()).resourceMetrics.scopeMetrics.flatMap((scope) => scope.metrics);
  expect([metric.aggregationTemporality, metric.descriptor.unit]).toEqual([AggregationTemporality.DELTA, 's']);
});

test('a producer that comes late takes over, and nothing is exported twice', async () => {
  const { sdks, send, registry } = createStage();
  send(1);
  const late = createSdk({ metricProducers: [createMetricProducer(registry)] });
  send(1);
  send(1);
  expect([await counts(sdks[0]), await counts(late)]).toEqual([[1], [2]]);
});

test('it never rejects, and a wrong argument throws at once', async () => {
  const { registry, send } = createStage();
  const producer = createMetricProducer(registry);
  send(1);
  const now = jest.spyOn(Date, 'now').mockImplementation(() => JSON.parse(''));
  const result = producer.collect();
  now.mockRestore();
  expect((await result).errors).toHaveLength(1);
  expect(() => createMetricProducer({ temporality: 'delta' } as never)).toThrow(
    'the first argument must be a TrackerRegistry',
  );
  expect(() => createMetricProducer(registry, { temporality: 'x' as never })).toThrow(
    'must be "cumulative" or "delta"',
  );
});
