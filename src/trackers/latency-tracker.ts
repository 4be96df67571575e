import type { Binding } from '../core/recording/binding.js';
import { Call } from '../core/recording/call.js';
import type { StageSnapshot } from '../core/snapshots/snapshot.js';
import { TRACKER_RULES } from '../options/option-rules.js';
import '../platform/well-known-symbols.js';
import { bindStage } from '../registry/bind-stage.js';
import type { LatencyTrackerOptions } from '../registry/stage-options.js';
import { checkOptions, checkValue } from '../validation/check-options.js';
import { A_DURATION } from '../validation/value-rules.js';

/** Times one piece of work, until `stop()` or the end of its `using` block. */
export interface Timer extends Disposable {
  /** Records the time since the timer started. Only the first stop counts. */
  stop(): void;
}

/**
 * Records durations by hand.
 *
 * @example
 * using tracker = new LatencyTracker({ name: 'query' });
 * {
 *   using timer = tracker.startTimer();
 *   await query();
 * }
 */
export class LatencyTracker implements Disposable {
  readonly #binding: Binding;
  #timers = 0;
  #closed = false;

  constructor(options?: LatencyTrackerOptions) {
    const checked = checkOptions('new LatencyTracker', options, TRACKER_RULES.latency);
    this.#binding = bindStage('latency', 'LatencyTracker', checked);
  }

  /** Records a duration in milliseconds. */
  record(ms: number): void {
    const { probe } = this.#binding;
    if (!A_DURATION.accepts(ms)) checkValue(`record() on the tracker ${probe.stage.name}`, 'ms', ms, A_DURATION);
    this.#closed = false;
    probe.trace?.time(ms + 0);
    // Adding 0 turns -0 into 0.
    probe.recordDuration(ms + 0);
  }

  /** Starts timing. Timers may overlap. */
  startTimer(): Timer {
    this.#closed = false;
    this.#timers++;
    const { probe } = this.#binding;
    let call: Call | undefined = Call.begin(probe, 1, probe.options.fixedSeries);
    const stop = (): void => {
      if (call === undefined) return;
      call.succeed();
      call = undefined;
      if (--this.#timers === 0 && this.#closed) this.#endRun();
    };
    return { stop, [Symbol.dispose]: stop };
  }

  /** Reports the run so far, if one is under way. */
  report(): void {
    this.#binding.stage.report('latency');
  }

  /** The totals of the tracker's stage. */
  snapshot(): StageSnapshot {
    return this.#binding.stage.snapshot();
  }

  /** Writes the final report. A further duration starts a new run. */
  close(): void {
    if (this.#closed) return;
    this.#closed = true;
    this.#endRun();
  }

  /** Closes the tracker. */
  [Symbol.dispose](): void {
    this.close();
  }

  #endRun(): void {
    for (const stage of this.#binding.stages()) {
      stage.finishRun('latency');
      stage.release();
    }
  }
}
