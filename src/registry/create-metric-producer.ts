import { DurationProducer } from '../metrics/duration-producer.js';
import type { MetricProducer, Temporality } from '../metrics/metric-producer.js';
import { A_REGISTRY } from '../options/option-rules.js';
import { checkOptions, checkValue } from '../validation/check-options.js';
import { oneOf } from '../validation/value-rules.js';
import { outputsOf, type TrackerRegistry } from './tracker-registry.js';

/** Options of `createMetricProducer`. */
export interface MetricProducerOptions {
  /**
   * What the reader's exporter expects. The SDK does not convert a producer's data.
   * @default 'cumulative'
   */
  temporality?: Temporality | undefined;
}

/**
 * Makes a producer for a reader's `metricProducers`, which hands over `items.duration` already added up. From now on
 * the registry no longer sends each duration to the SDK, so give every reader a producer of its own.
 *
 * @example
 * new PrometheusExporter({ metricProducers: [createMetricProducer()] });
 */
export function createMetricProducer(registry?: TrackerRegistry, options?: MetricProducerOptions): MetricProducer {
  const where = 'createMetricProducer';
  if (registry !== undefined) checkValue(where, 'the first argument', registry, A_REGISTRY);
  const { temporality } = checkOptions(where, options, { temporality: oneOf('cumulative', 'delta') });
  return new DurationProducer(outputsOf(registry).metrics, temporality ?? 'cumulative');
}
