import type { AttributeSet } from './attributes.js';
import { admitErrorType } from './error-type.js';

/** Takes each duration of a series for export. */
export interface DurationRecorder {
  /** Each duration goes straight to an SDK, so none may wait in a buffer. */
  readonly immediate: boolean;
  record(ms: number, errorType: string | undefined): void;
  /** Takes the first `count` of some durations of calls that succeeded, while it is not `immediate`. */
  recordAll(durations: Float64Array, count: number): void;
}

const NO_FAILURES: ReadonlyMap<string, number> = new Map();

/** The part of a stage's totals that has one set of attributes. */
export class Series {
  readonly attributes: AttributeSet;
  #received = 0;
  #processed = 0;
  #failed: Map<string, number> | undefined;
  #recorder: DurationRecorder | undefined;

  constructor(attributes: AttributeSet) {
    this.attributes = attributes;
  }

  get received(): number {
    return this.#received;
  }

  get processed(): number {
    return this.#processed;
  }

  /** Failed items by error type. */
  get failed(): ReadonlyMap<string, number> {
    return this.#failed ?? NO_FAILURES;
  }

  /** Present while the stage exports durations. */
  get recorder(): DurationRecorder | undefined {
    return this.#recorder;
  }

  exportDurationsTo(recorder: DurationRecorder | undefined): void {
    this.#recorder = recorder;
  }

  /** A negative number takes items back. */
  receive(items: number): void {
    this.#received += items;
  }

  process(items: number): void {
    this.#processed += items;
  }

  fail(items: number, errorType: string): void {
    const failed = (this.#failed ??= new Map<string, number>());
    const key = admitErrorType(failed, errorType);
    failed.set(key, (failed.get(key) ?? 0) + items);
  }
}
