import type { Histogram } from '@opentelemetry/api';
import type { AttributeSet } from '../core/meters/attributes.js';
import { admitErrorType } from '../core/meters/error-type.js';
import type { DurationRecorder } from '../core/meters/series.js';
import { BucketCounts } from './bucket-counts.js';

/** One data point of `items.duration`. */
export interface DurationPoint {
  readonly attributes: AttributeSet;
  /** What has come since a producer last collected. */
  readonly fresh: BucketCounts;
  /** What came before that. */
  readonly collected: BucketCounts;
}

/** Sends the durations of one label and set of attributes to the SDK, or else keeps them for a producer. */
export class DurationExport implements DurationRecorder {
  readonly boundaries: readonly number[];
  /** The SDK's instrument, while there is an SDK and no producer. */
  instrument: Histogram | undefined = undefined;
  readonly #successes: DurationPoint;
  readonly #failures = new Map<string, DurationPoint>();
  readonly #onFault: (fault: unknown) => void;

  constructor(attributes: AttributeSet, boundaries: readonly number[], onFault: (fault: unknown) => void) {
    this.boundaries = boundaries;
    this.#successes = this.#newPoint(attributes);
    this.#onFault = onFault;
  }

  get immediate(): boolean {
    return this.instrument !== undefined;
  }

  recordAll(durations: Float64Array, count: number): void {
    this.#successes.fresh.recordAll(durations, count);
  }

  record(ms: number, errorType: string | undefined): void {
    const point = errorType === undefined ? this.#successes : this.#failurePoint(errorType);
    if (this.instrument === undefined) point.fresh.record(ms);
    else this.#send(this.instrument, ms / 1000, point);
  }

  points(): DurationPoint[] {
    return [this.#successes, ...this.#failures.values()];
  }

  #send(instrument: Histogram, seconds: number, point: DurationPoint): void {
    try {
      instrument.record(seconds, point.attributes);
    } catch (fault) {
      this.#onFault(fault);
    }
  }

  #failurePoint(errorType: string): DurationPoint {
    const key = admitErrorType(this.#failures, errorType);
    let point = this.#failures.get(key);
    if (point === undefined) {
      point = this.#newPoint({ ...this.#successes.attributes, 'error.type': key });
      this.#failures.set(key, point);
    }
    return point;
  }

  #newPoint(attributes: AttributeSet): DurationPoint {
    return { attributes, fresh: new BucketCounts(this.boundaries), collected: new BucketCounts(this.boundaries) };
  }
}
