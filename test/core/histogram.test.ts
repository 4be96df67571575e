import fc from 'fast-check';
import * as hdr from 'hdr-histogram-js';
import { Histogram } from '../../src/core/statistics/histogram';

const PERCENTILES = { p50Ms: 500, p90Ms: 900, p99Ms: 990, p999Ms: 999 } as const;
const DAY_MS = 86_400_000;

/** From 100 ns to one day, spread evenly over the orders of magnitude. */
const duration = fc.integer({ min: 0, max: 1e9 }).map((step) => 1e-4 * (DAY_MS / 1e-4) ** (step / 1e9));
const durations = fc.array(duration, { minLength: 1, maxLength: 2000, size: 'max' });

function histogramOf(values: number[]) {
  const histogram = new Histogram();
  for (const value of values) histogram.record(value);
  return histogram;
}

test('percentiles are within 1% of those of the sorted values', () => {
  const property = fc.property(durations, (values) => {
    const figures = histogramOf(values).figures();
    const sorted = [...values].sort((a, b) => a - b);
    expect([figures.count, figures.minMs, figures.maxMs]).toEqual([values.length, sorted[0], sorted.at(-1)]);
    for (const [key, permille] of Object.entries(PERCENTILES)) {
      const exact = sorted[Math.ceil((sorted.length * permille) / 1000) - 1];
      expect(Math.abs(figures[key] / exact - 1)).toBeLessThan(0.01);
    }
  });
  fc.assert(property, { seed: 1, numRuns: 150 });
});

test('percentiles agree with hdr-histogram-js', () => {
  const values = fc.sample(duration, { seed: 2, numRuns: 20_001, unbiased: true });
  const reference = hdr.build({ numberOfSignificantValueDigits: 4, bitBucketSize: 64 });
  for (const ms of values) reference.recordValue(Math.round(ms * 1e7));
  const figures = histogramOf(values).figures();
  for (const [key, permille] of Object.entries(PERCENTILES)) {
    expect(Math.abs((figures[key] * 1e7) / reference.getValueAtPercentile(permille / 10) - 1)).toBeLessThan(0.01);
  }
});

test('histograms merge without loss, and recording many at once is recording each', () => {
  const property = fc.property(durations, durations, (first, second) => {
    const whole = histogramOf([...first, ...second]);
    expect(histogramOf(first).add(histogramOf(second)).buckets()).toEqual(whole.buckets());
    const batched = histogramOf(first);
    batched.recordAll(Float64Array.of(...second, 123), second.length);
    expect([batched.figures(), batched.buckets()]).toEqual([whole.figures(), whole.buckets()]);
  });
  fc.assert(property, { seed: 3, numRuns: 30 });
});

test('durations outside the range keep an exact count, sum, min and max', () => {
  expect(histogramOf([0, 0, 1e-9, 1e300]).figures()).toMatchObject({ count: 4, minMs: 0, p50Ms: 0, maxMs: 1e300 });
});

test('an empty histogram has no percentiles', () => {
  const histogram = histogramOf([5, 50]);
  histogram.clear();
  expect([histogram.figures(), histogram.buckets()]).toEqual([{ count: 0, sumMs: 0 }, []]);
});
