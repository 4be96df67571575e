import fc from 'fast-check';
import { createScraping } from './scraping';

const ERRORS = [undefined, undefined, ...Array.from({ length: 40 }, (_, n) => new { [`E${n}`]: class {} }[`E${n}`]())];

const sum = (samples: Record<string, number>, ...parts: string[]) =>
  Object.entries(samples)
    .filter(([labels]) => parts.every((part) => labels.includes(part)))
    .reduce((total, [, value]) => total + value, 0);

test('every metric keeps to the limit, with exact totals, and failures always have an error type', async () => {
  const call = fc.record({ label: fc.nat(7), tenant: fc.nat(9), error: fc.oneof(fc.nat(2), fc.nat(41)) });
  const rounds = fc.array(fc.array(call, { maxLength: 80, size: 'max' }), { minLength: 1, maxLength: 3 });
  const limit = fc.integer({ min: 2, max: 60 });
  const property = fc.asyncProperty(rounds, limit, fc.boolean(), async (lists, maxMetricSeries, producer) => {
    const { stage, scrape } = createScraping({ options: { maxMetricSeries }, producers: producer ? [0] : [] });
    const stages = [];
    const made = [];
    for (const list of lists) {
      for (const { label, tenant, error } of list) {
        (stages[label] ??= stage(`l${label}`, { maxAttributeSets: 6 }))({ tenant }, 1, ERRORS[error]);
        made.push({ label: `"l${label}"`, failed: ERRORS[error] !== undefined });
      }
      const processed = await scrape('items_processed_total');
      const failed = await scrape('items_failed_total');
      const durations = await scrape('items_duration_count');
      const failures = made.filter((each) => each.failed).length;
      for (const each of [processed, failed, durations])
        expect(Object.keys(each).length).toBeLessThanOrEqual(maxMetricSeries);
      expect([sum(processed), sum(failed), sum(durations)]).toEqual([made.length - failures, failures, made.length]);
      expect([sum(failed, 'error_type='), sum(durations, 'error_type=')]).toEqual([failures, failures]);
      // A label is exported whole or not at all, so its error ratio is right.
      for (const label of new Set(made.map((each) => each.label))) {
        const own = made.filter((each) => each.label === label);
        const ownFailures = own.filter((each) => each.failed).length;
        expect([
          [0, 0],
          [own.length - ownFailures, ownFailures],
        ]).toContainEqual([sum(processed, label), sum(failed, label)]);
        expect([0, own.length]).toContain(sum(durations, label));
      }
    }
  });
  await fc.assert(property, { seed: 10, numRuns: 25 });
});

test.each(['items_failed_total', 'items_duration_count'])(
  'in %s, an error type keeps its total past the limit, and one that comes too late is _OTHER',
  async (metric) => {
    const { stage, scrape, warnings } = createScraping({ options: { maxMetricSeries: 12 } });
    const send = stage('jobs');
    for (let tenant = 0; tenant < 50; tenant++) send({ tenant }, 1, new RangeError());
    send({ tenant: 50 }, 1, new TypeError());
    const samples = await scrape(metric);
    expect([sum(samples, '"jobs"', '"RangeError"'), sum(samples, '"jobs"', 'overflow', '"_OTHER"')]).toEqual([50, 1]);
    expect(warnings()).toEqual([expect.stringContaining('a metric would pass 12 series')]);
  },
);
