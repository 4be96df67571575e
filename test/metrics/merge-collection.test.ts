import { AggregationType, MeterProvider } from '@opentelemetry/sdk-metrics';
import { createMetricProducer, LatencyTracker } from 'sinkmeter';
import { createRig } from '../support/rig';
import { createSdk } from '../support/sdk';
import { createScraping } from './scraping';

const declarations = (text: string) => text.match(/^# TYPE items_duration /gm)?.length;

describe.each([[[]], [[0]], [[0, 1]], [[0, 0, 1]]])('two registries, with producers for %j', (producers) => {
  test('declare items_duration once, and each label has its own buckets', async () => {
    const { stage, scrape, text } = createScraping({ registries: 2, producers });
    stage('plain')({}, 3);
    stage('read', { buckets: [0.1, 1] })({}, 500);
    stage('write', { registry: 1, buckets: [0.7] })({}, 500);
    const buckets = Object.entries(await scrape('items_duration_bucket'));
    expect(buckets.filter(([labels]) => labels.includes('plain'))).toHaveLength(22);
    expect(Object.fromEntries(buckets.filter(([labels]) => !labels.includes('plain')))).toEqual({
      'items_type="read",le="0.1"': 0,
      'items_type="read",le="1"': 1,
      'items_type="read",le="+Inf"': 1,
      'items_type="write",le="0.7"': 1,
      'items_type="write",le="+Inf"': 1,
    });
    expect(declarations(await text())).toBe(1);
  });

  test('add up the calls under one label, at every scrape', async () => {
    const { stage, scrape, warnings } = createScraping({ registries: 2, producers });
    const [first, second] = [stage('db'), stage('db', { registry: 1 })];
    for (const round of [1, 2]) {
      first({}, 250);
      second({}, 500);
      second({}, 250);
      expect(await scrape('items_duration_count')).toEqual({ 'items_type="db"': 3 * round });
      expect(await scrape('items_duration_sum')).toEqual({ 'items_type="db"': round });
      expect(await scrape('items_duration_bucket')).toMatchObject({ 'items_type="db",le="0.25"': 2 * round });
    }
    expect(warnings()).toEqual([]);
  });

  test('that give one label different buckets keep those that they share, and warn', async () => {
    const { stage, scrape, rigs } = createScraping({ registries: 2, producers });
    for (const ms of [50, 700]) stage('db', { buckets: [0.1, 0.5, 1] })({}, ms);
    for (const ms of [300, 1500]) stage('db', { registry: 1, buckets: [0.5, 1, 2] })({}, ms);
    expect(Object.entries(await scrape('items_duration_bucket'))).toEqual([
      ['items_type="db",le="0.5"', 2],
      ['items_type="db",le="1"', 3],
      ['items_type="db",le="+Inf"', 4],
    ]);
    expect(rigs[0].warnings).toEqual([expect.stringContaining('different buckets')]);
  });
});

test("a label's later sets of attributes get its first buckets", async () => {
  const { stage, scrape, warnings } = createScraping();
  stage('db', { buckets: [1], attributes: { pool: 'a' } })();
  stage('db', { buckets: [2], attributes: { pool: 'b' } })();
  expect(await scrape('items_duration_bucket')).toMatchObject({ 'items_type="db",pool="b",le="1"': 1 });
  expect(warnings()).toEqual([expect.stringContaining('already exported with other buckets')]);
});

test("other scopes, and a view's exponential histograms, are left as they are", async () => {
  const aggregation = { type: AggregationType.EXPONENTIAL_HISTOGRAM } as const;
  const { stage, exporter, warnings } = createScraping({ views: [{ instrumentName: 'items.duration', aggregation }] });
  stage('db')({}, 4);
  const { metrics } = (await exporter.collect()).resourceMetrics.scopeMetrics[0];
  const { dataPoints } = metrics.find(({ descriptor }) => descriptor.name === 'items.duration');
  expect([dataPoints[0].value, warnings()]).toMatchObject([{ count: 1, scale: 20 }, []]);

  const sdk = createSdk();
  new LatencyTracker({ registry: createRig({ meterProvider: sdk.provider }).registry, metricsLabel: 'db' }).record(1);
  for (const scope of ['a', 'b']) sdk.provider.getMeter(scope).createCounter('theirs').add(1);
  expect(await sdk.values('theirs')).toEqual([1, 1]);
});

test("a provider that is not the SDK's own class still gets every label's buckets", async () => {
  const sdk = createSdk();
  const meterProvider = {
    getMeter: (...args: Parameters<MeterProvider['getMeter']>) => sdk.provider.getMeter(...args),
  };
  const { registry, warnings } = createRig({ meterProvider });
  for (const limit of [1, 2]) new LatencyTracker({ registry, metricsLabel: `l${limit}`, buckets: [limit] }).record(1);
  const values = await sdk.values('items.duration');
  expect([values.map(({ buckets }: never) => buckets.boundaries), warnings]).toEqual([[[1], [2]], []]);
});

test('a reader that has no producer is warned of once, while a producer exists', async () => {
  const { stage, scrape, rigs, warnings } = createScraping();
  createMetricProducer(rigs[0].registry);
  stage('db')();
  for (let round = 0; round < 2; round++) expect(await scrape('items_duration_count')).toEqual({});
  expect(warnings()).toEqual([expect.stringContaining('A metric reader gets no items.duration')]);
});
