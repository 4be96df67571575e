import type { Histogram } from '@opentelemetry/api';
import type { AttributeSet } from '../core/meters/attributes.js';
import { admitErrorType } from '../core/meters/error-type.js';
import type { DurationRecorder } from '../core/meters/series.js';
import type { BucketCounts } from './bucket-counts.js';

/** One exported series of `items.duration`. */
export interface DurationPoint {
  readonly attributes: AttributeSet;
  /** What has come since a producer last collected. */
  readonly uncollected: BucketCounts;
  /** What came before that. */
  readonly collected: BucketCounts;
}

/** Where the durations of one label go. */
export interface DurationRoute {
  /** The SDK's instrument, while there is an SDK and no producer. */
  readonly histogram: Histogram | undefined;
  pointFor(attributes: AttributeSet, errorType?: string): DurationPoint;
  faulted(fault: unknown): void;
}

/**
 * Sends the durations of one series of a stage to the SDK, or else keeps them for a producer.
 *
 * `record` runs for each call that has attributes. It is kept short, and fields are not `#private`, so that V8 inlines it.
 */
export class SeriesDurations implements DurationRecorder {
  private readonly route: DurationRoute;
  private readonly attributes: AttributeSet;
  private readonly successPoint: DurationPoint;
  private readonly successes: BucketCounts;
  private failurePoints: Map<string, DurationPoint> | undefined = undefined;

  constructor(route: DurationRoute, attributes: AttributeSet) {
    this.route = route;
    this.attributes = attributes;
    this.successPoint = route.pointFor(attributes);
    this.successes = this.successPoint.uncollected;
  }

  get immediate(): boolean {
    return this.route.histogram !== undefined;
  }

  record(ms: number, errorType: string | undefined): void {
    if (errorType === undefined && this.route.histogram === undefined) this.successes.record(ms);
    else this.recordOrSend(ms, errorType);
  }

  recordAll(durations: Float64Array, count: number): void {
    this.successes.recordAll(durations, count);
  }

  private recordOrSend(ms: number, errorType: string | undefined): void {
    const point = errorType === undefined ? this.successPoint : this.failurePoint(errorType);
    const { histogram } = this.route;
    try {
      if (histogram === undefined) point.uncollected.record(ms);
      else histogram.record(ms / 1000, point.attributes);
    } catch (fault) {
      this.route.faulted(fault);
    }
  }

  private failurePoint(errorType: string): DurationPoint {
    const points = (this.failurePoints ??= new Map<string, DurationPoint>());
    const key = admitErrorType(points, errorType);
    let point = points.get(key);
    if (point === undefined) points.set(key, (point = this.route.pointFor(this.attributes, key)));
    return point;
  }
}
