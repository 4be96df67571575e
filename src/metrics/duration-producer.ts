import type { Attributes, HrTime } from '@opentelemetry/api';
import { BucketCounts } from './bucket-counts.js';
import type { DurationPoint } from './duration-export.js';
import { METRICS, SCOPE } from './metric-definitions.js';
import type {
  Temporality,
  MetricProducer,
  ProducedMetric,
  ProducedMetrics,
  ProducerResource,
} from './metric-producer.js';
import type { RegistryMetrics } from './registry-metrics.js';

// The values of the SDK's enums, which this package does not import.
const TEMPORALITY = { delta: 0, cumulative: 1 } as const;
const HISTOGRAM_POINTS = 0;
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
  readonly #owed = new WeakMap<DurationPoint, BucketCounts>();
  #collectedAt = 0;

  constructor(metrics: RegistryMetrics, temporality: Temporality) {
    this.#metrics = metrics;
    this.#temporality = temporality;
    metrics.addProducer((point) => this.#owed.get(point)?.add(point.fresh));
  }

  collect(): Promise<ProducedMetrics> {
    const result: ProducedMetrics = { resourceMetrics: { resource: NO_RESOURCE, scopeMetrics: [] }, errors: [] };
    try {
      const metric = this.#read();
      if (metric.dataPoints.length > 0)
        result.resourceMetrics.scopeMetrics.push({ scope: { name: SCOPE }, metrics: [metric] });
    } catch (error) {
      result.errors.push(error);
    }
    return Promise.resolve(result);
  }

  #read(): ProducedMetric {
    const delta = this.#temporality === 'delta';
    const startTime = toHrTime(Math.max(this.#metrics.startEpochMs, delta ? this.#collectedAt : 0));
    this.#collectedAt = Date.now();
    const endTime = toHrTime(this.#collectedAt);
    const dataPoints = this.#metrics.collectDurations().flatMap((point) => {
      const durations = this.#owed.get(point) ?? point.collected;
      if (durations.isEmpty) return [];
      if (delta) this.#owed.set(point, new BucketCounts(durations.boundaries));
      return [{ attributes: { ...point.attributes }, startTime, endTime, value: durations.read() }];
    });
    return {
      descriptor: { ...METRICS.duration, type: 'HISTOGRAM', valueType: DOUBLE_VALUES },
      aggregationTemporality: TEMPORALITY[this.#temporality],
      dataPointType: HISTOGRAM_POINTS,
      dataPoints,
    };
  }
}

function toHrTime(epochMs: number): HrTime {
  return [Math.floor(epochMs / 1000), (epochMs % 1000) * 1e6];
}
