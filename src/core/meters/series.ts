import type { AttributeSet } from './attributes.js';

/** Takes each duration of a series for export. */
export interface DurationRecorder {
  /** Each duration goes straight to an SDK, so none may wait in a tally. */
  readonly immediate: boolean;
  record(ms: number, errorType: string | undefined): void;
  /** Takes the first `count` of some durations of calls that succeeded, while it is not `immediate`. */
  recordAll(durations: Float64Array, count: number): void;
}

/** The part of a stage's totals that has one set of attributes. */
export class Series {
  readonly attributes: AttributeSet;
  received = 0;
  processed = 0;
  /** Failed items by error type. */
  readonly failed = new Map<string, number>();
  /** Present while the stage exports durations. */
  recorder: DurationRecorder | undefined = undefined;

  constructor(attributes: AttributeSet) {
    this.attributes = attributes;
  }
}
