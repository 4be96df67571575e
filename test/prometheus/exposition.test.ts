import { spawnSync } from 'node:child_process';
import { createAllowListAttributesProcessor } from '@opentelemetry/sdk-metrics';
import { createScraping, type Setup } from '../metrics/scraping';

const AWKWARD_NAMES = [
  'error_type',
  'items_type',
  'le',
  'quantile',
  'otel.scope.name',
  '__name__',
  '2xx',
  '',
  'é',
  'ü',
];
const LABEL_ONLY = {
  meterName: 'sinkmeter',
  attributesProcessors: [createAllowListAttributesProcessor(['items.type'])],
};

it.each<[string, Setup]>([
  ['no producer', {}],
  ['a producer for one registry', { producers: [0] }],
  ['a producer for each registry', { producers: [0, 1] }],
  ['a view that keeps only the label', { views: [LABEL_ONLY] }],
  ['a low limit on series', { producers: [1], options: { maxMetricSeries: 12 } }],
])('promtool passes a scrape of two registries with custom buckets, awkward attributes and %s', async (_, setup) => {
  const { stage, text } = createScraping({ registries: 2, ...setup });
  for (const registry of [0, 1]) {
    for (const send of [stage('plain', { registry }), stage('a "b"\n', { registry, buckets: [0.1, 1] })]) {
      for (const error of [undefined, new RangeError()]) {
        for (const name of AWKWARD_NAMES) send({ [name]: 'x' }, 3, error);
        send(Object.fromEntries(AWKWARD_NAMES.map((name) => [name, '\\"\n'])), 3, error);
      }
    }
  }
  const input = await text();
  const { error, status, stderr } = spawnSync('promtool', ['check', 'metrics'], { input, encoding: 'utf8' });
  expect({ error, status, stderr }).toEqual({ error: undefined, status: 0, stderr: '' });

  // promtool does not look for repeated series, of which Prometheus would keep the first.
  const series = input.match(/^items_.*\}/gm);
  expect(new Set(series).size).toBe(series.length);
  const calls = [...input.matchAll(/^items_duration_count.* (\d+)$/gm)].reduce((sum, [, count]) => sum + +count, 0);
  expect(calls).toBe(8 * (AWKWARD_NAMES.length + 1));
});
