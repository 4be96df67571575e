import {
  AggregationTemporality,
  AggregationType,
  createAllowListAttributesProcessor,
  createDenyListAttributesProcessor,
} from '@opentelemetry/sdk-metrics';
import { ThroughputTracker } from 'sinkmeter';
import { createRig, deferred } from '../support/rig';
import { createSdk } from '../support/sdk';
import { createScraping } from './scraping';

const NO_TENANT = { meterName: 'sinkmeter', attributesProcessors: [createDenyListAttributesProcessor(['tenant'])] };
const JOBS = 'items_type="jobs"';

test.each([
  ['one view', [NO_TENANT]],
  ['two views that overlap', [NO_TENANT, { instrumentName: 'items.*', aggregationCardinalityLimit: 5000 }]],
])('an attribute that is dropped by %s leaves the sum in every metric', async (_, views) => {
  const { stage, scrape, warnings } = createScraping({ views });
  const send = stage('jobs', { buckets: [0.5], timeUnit: 'seconds', isFailure: (result) => result instanceof Error });
  for (let call = 0; call < 1000; call++) send({ tenant: 'big' }, 1);
  send({ tenant: 'small' }, 1000);
  const work = deferred();
  for (const tenant of ['big', 'big', 'small']) {
    send({ tenant }, 0, new RangeError());
    send({ tenant }, 0, work.promise);
  }
  const failed = { [`${JOBS},error_type="RangeError"`]: 3 };
  expect(await scrape('items_received_total')).toEqual({ [JOBS]: 1007 });
  expect(await scrape('items_processed_total')).toEqual({ [JOBS]: 1001 });
  expect(await scrape('items_failed_total')).toEqual(failed);
  expect(await scrape('items_in_flight')).toEqual({ [JOBS]: 3 });
  expect(await scrape('items_processing_rate')).toEqual({ [JOBS]: 500.5 });
  expect(await scrape('items_duration_count')).toEqual({ [JOBS]: 1001, ...failed });
  work.resolve();
  await work.promise;
  expect([await scrape('items_in_flight'), warnings()]).toEqual([{ [JOBS]: 0 }, []]);
});

test('one view raises the limit of every metric, custom buckets included', async () => {
  const views = [{ meterName: 'sinkmeter', aggregationCardinalityLimit: 3000 }];
  const { stage, scrape } = createScraping({ views, options: { maxMetricSeries: 3000 } });
  const send = stage('jobs', { buckets: [1], maxAttributeSets: 3000 });
  for (let tenant = 0; tenant < 2100; tenant++) send({ tenant });
  for (const metric of ['items_processed_total', 'items_duration_count']) {
    expect(Object.values(await scrape(metric))).toEqual(Array(2100).fill(1));
  }
}, 60_000);

test('counters are exported where a view drops the rate', async () => {
  const views = [{ instrumentName: 'items.processing_rate', aggregation: { type: AggregationType.DROP } as const }];
  const { stage, scrape } = createScraping({ views });
  stage('jobs')();
  expect([await scrape('items_processed_total'), await scrape('items_processing_rate')]).toEqual([{ [JOBS]: 1 }, {}]);
});

test('two views of the rate that keep different attributes are warned of', async () => {
  const instrumentName = 'items.processing_rate';
  const total = { instrumentName, name: 'total', attributesProcessors: [createAllowListAttributesProcessor([])] };
  const { stage, scrape, warnings } = createScraping({ views: [{ instrumentName }, total] });
  const send = stage('jobs');
  for (const tenant of ['a', 'b']) send({ tenant });
  expect(Object.values(await scrape('items_processing_rate'))).toEqual([0.5, 0.5]);
  expect(warnings()).toEqual([expect.stringContaining('Several views keep different attributes')]);
});

test('a reader that takes deltas gets each item once, and 0 while the stage is idle', async () => {
  const sdk = createSdk({ aggregationTemporalitySelector: () => AggregationTemporality.DELTA });
  const { registry } = createRig({ meterProvider: sdk.provider });
  const tracker = new ThroughputTracker({ registry, metricsLabel: 'jobs' });
  for (const items of [5, 0, 2]) {
    for (let item = 0; item < items; item++) {
      tracker.itemsReceived(1);
      tracker.itemsProcessed(1);
    }
    expect(await sdk.values('items.processed')).toEqual([items]);
  }
});

test('after a reset, counters go on from what was collected, and nothing stays in flight', async () => {
  const { stage, scrape, rigs } = createScraping();
  const send = stage('jobs', { isFailure: undefined });
  for (const result of [undefined, undefined, deferred().promise]) send({}, 1, result);
  expect(await scrape('items_in_flight')).toEqual({ [JOBS]: 1 });
  rigs[0].registry.reset();
  send();
  expect([await scrape('items_processed_total'), await scrape('items_in_flight')]).toEqual([
    { [JOBS]: 3 },
    { [JOBS]: 0 },
  ]);
});
