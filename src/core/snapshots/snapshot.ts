import type { LatencyFigures } from '../statistics/histogram.js';
import type { HistogramBucket } from '../statistics/histogram-buckets.js';
import type { MovingRates } from '../statistics/moving-rates.js';
import type { RunPeriod } from '../statistics/run-periods.js';

export type { HistogramBucket, MovingRates, RunPeriod };

/** A stage's item totals. Always `received = processed + failed + inFlight`. */
export interface ThroughputTotals {
  received: number;
  processed: number;
  failed: number;
  inFlight: number;
  /** The elapsed times of all runs, added up. */
  elapsedMs: number;
  /** When `elapsedMs` is 0 there is no rate, and this is 0 too. */
  ratePerSecond: number;
}

/** What a stage did in the last 60 to 70 seconds. In a stage with no throughput, each call counts as one item. */
export interface RecentFigures {
  /** The time that the figures cover, which is less than a minute while the stage is new. */
  elapsedMs: number;
  processed: number;
  failed: number;
  /** When `elapsedMs` is 0 there is no rate, and this is 0 too. */
  ratePerSecond: number;
  latency?: LatencyFigures;
  /** Present with `latency`: the durations, for `mergeSnapshots`. */
  histogram?: HistogramBucket[];
}

/** The totals of one stage, as plain JSON. */
export interface StageSnapshot {
  name: string;
  throughput?: ThroughputTotals;
  latency?: LatencyFigures;
  /** Present with `throughput`. */
  movingRates?: MovingRates;
  /** Present with `throughput`: when the stage ran, for `mergeSnapshots`. */
  spans?: RunPeriod[];
  /** Present with `latency`: the durations, for `mergeSnapshots`. */
  histogram?: HistogramBucket[];
  /** The last minute alone. A stored snapshot may lack it. */
  recent?: RecentFigures;
  /** Set when times come from `sampleEvery`, or from merging joined periods. Item counts are exact even then. */
  estimated?: true;
}

/** The totals of all stages in a registry, as plain JSON. */
export interface Snapshot {
  version: 1;
  stages: StageSnapshot[];
}
