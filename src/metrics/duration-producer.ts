import type { Attributes, HrTime } from '@opentelemetry/api';
import { BucketCounts } from './bucket-counts.js';
import { markProduced } from './merge-collection.js';
import { METRICS, POINT_TYPES, SCOPE } from './metric-definitions.js';
import type {
  Temporality,
  MetricProducer,
  ProducedMetric,
  ProducedMetrics,
  ProducerResource,
} from './metric-producer.js';
import type { RegistryMetrics } from './registry-metrics.js';
import type { DurationPoint } from './series-durations.js';

// The values of the SDK's enums, which this package does not import.
const TEMPORALITY = { delta: 0, cumulative: 1 } as const;
const DOUBLE_VALUES = 1;

/** A reader puts its own provider's resource in place of a producer's. */
const NO_RESOURCE: ProducerResource = {
  attributes: {},
  merge: <Other>(other: Other | null) => other ?? NO_RESOURCE,
  getRawAttributes: (): [string, Attributes[string]][] => [],
};

/** Hands a reader `items.duration`, already added up. */
export class DurationProducer implements MetricProducer {
  readonly #metrics: RegistryMetrics;
  readonly #temporality: Temporality;
  /** For delta temporality: what this producer has not handed over, whichever producer collected it. */
  readonly #unexported = new WeakMap<DurationPoint, BucketCounts>();
  #collectedAt = 0;

  constructor(metrics: RegistryMetrics, temporality: Temporality) {
    this.#metrics = metrics;
    this.#temporality = temporality;
    metrics.addProducer((point) => this.#unexported.get(point)?.add(point.uncollected));
  }

  collect(): Promise<ProducedMetrics> {
    const result: ProducedMetrics = { resourceMetrics: { resource: NO_RESOURCE, scopeMetrics: [] }, errors: [] };
    try {
      const metric = this.#read();
      markProduced(metric, this.#metrics);
      if (metric.dataPoints.length > 0)
        result.resourceMetrics.scopeMetrics.push({ scope: { name: SCOPE }, metrics: [metric] });
    } catch (error) {
      result.errors.push(error);
    }
    return Promise.resolve(result);
  }

  #read(): ProducedMetric {
    const delta = this.#temporality === 'delta';
    const { points, startEpochMs } = this.#metrics.collectDurations();
    const startTime = toHrTime(Math.max(startEpochMs, delta ? this.#collectedAt : 0));
    this.#collectedAt = Date.now();
    const endTime = toHrTime(this.#collectedAt);
    const dataPoints = points.flatMap((point) => {
      const durations = this.#unexported.get(point) ?? point.collected;
      if (durations.isEmpty) return [];
      if (delta) this.#unexported.set(point, new BucketCounts(durations.boundaries));
      return [{ attributes: { ...point.attributes }, startTime, endTime, value: durations.read() }];
    });
    return {
      descriptor: { ...METRICS.duration, type: 'HISTOGRAM', valueType: DOUBLE_VALUES },
      aggregationTemporality: TEMPORALITY[this.#temporality],
      dataPointType: POINT_TYPES.histogram,
      dataPoints,
    };
  }
}

function toHrTime(epochMs: number): HrTime {
  return [Math.floor(epochMs / 1000), (epochMs % 1000) * 1e6];
}
