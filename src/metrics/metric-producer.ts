import type { Attributes, HrTime } from '@opentelemetry/api';

// These types have the shape of the SDK's, so that the package needs no SDK to compile against.

/** Whether each collection gives the totals so far, or what has come since the previous one. */
export type Temporality = 'cumulative' | 'delta';

/** Goes in the `metricProducers` of an OpenTelemetry reader. */
export interface MetricProducer {
  /** Never rejects: a fault comes back in `errors`. */
  collect(): Promise<ProducedMetrics>;
}

/** The result of one collection. */
export interface ProducedMetrics {
  resourceMetrics: {
    resource: ProducerResource;
    scopeMetrics: { scope: { name: string }; metrics: ProducedMetric[] }[];
  };
  errors: unknown[];
}

/** An empty resource. */
export interface ProducerResource {
  readonly attributes: Attributes;
  merge<Other>(other: Other | null): Other | ProducerResource;
  getRawAttributes(): [string, Attributes[string]][];
}

/** The `items.duration` histogram. */
export interface ProducedMetric {
  descriptor: { name: string; description: string; unit: string; type: 'HISTOGRAM'; valueType: 1 };
  aggregationTemporality: 0 | 1;
  dataPointType: 0;
  dataPoints: {
    attributes: Attributes;
    startTime: HrTime;
    endTime: HrTime;
    value: {
      buckets: { boundaries: number[]; counts: number[] };
      count: number;
      sum: number;
      min: number;
      max: number;
    };
  }[];
}
