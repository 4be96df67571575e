import { errorTypeOf } from '../core/meters/error-type.js';
import type { Binding } from '../core/recording/binding.js';
import { type Probe, UNTIMED } from '../core/recording/probe.js';
import type { StageSnapshot } from '../core/snapshots/snapshot.js';
import { TRACKER_RULES } from '../options/option-rules.js';
import '../platform/well-known-symbols.js';
import { bindStage } from '../registry/bind-stage.js';
import type { ThroughputTrackerOptions } from '../registry/stage-options.js';
import { checkOptions, checkValue } from '../validation/check-options.js';
import { A_COUNT } from '../validation/value-rules.js';

/**
 * Counts the items of any loop, by hand.
 *
 * @example
 * using tracker = new ThroughputTracker({ name: 'import' });
 * for (const row of rows) {
 *   tracker.itemReceived();
 *   save(row);
 *   tracker.itemProcessed();
 * }
 */
export class ThroughputTracker implements Disposable {
  readonly #binding: Binding;
  #probe: Probe;
  /** This tracker's own items, since others may share its stage. */
  #inFlight = 0;
  #started = false;
  #closed = false;

  constructor(options?: ThroughputTrackerOptions) {
    const checked = checkOptions('new ThroughputTracker', options, TRACKER_RULES.throughput);
    this.#binding = bindStage('throughput', 'ThroughputTracker', checked);
    this.#probe = this.#binding.probe;
  }

  /**
   * Starts the run's clock now. Without it, the run starts with its first item.
   * @throws if it was called before, and the tracker has not been closed since.
   */
  start(): void {
    if (this.#started) throw new Error(`${this.#where('start')}: the tracker has already been started`);
    this.#started = true;
    this.#closed = false;
    this.#currentProbe().throughput!.start();
  }

  /** Counts an item whose work is about to begin. */
  itemReceived(): void {
    this.#take(1);
  }

  /** Counts `n` items whose work is about to begin. */
  itemsReceived(n: number): void {
    if (!A_COUNT.accepts(n)) checkValue(this.#where('itemsReceived'), 'n', n, A_COUNT);
    this.#take(n);
  }

  /**
   * Counts an item as done.
   * @throws if no received item is unfinished.
   */
  itemProcessed(): void {
    this.#finish('itemProcessed', 1, undefined);
  }

  /**
   * Counts `n` items as done.
   * @throws if fewer received items are unfinished.
   */
  itemsProcessed(n: number): void {
    if (!A_COUNT.accepts(n)) checkValue(this.#where('itemsProcessed'), 'n', n, A_COUNT);
    this.#finish('itemsProcessed', n, undefined);
  }

  /**
   * Counts an item as failed. The error's class becomes `error.type`.
   * @throws if no received item is unfinished.
   */
  itemFailed(error?: unknown): void {
    this.#finish('itemFailed', 1, errorTypeOf(error));
  }

  /** Reports the run so far, if one is under way. */
  report(): void {
    this.#currentProbe().throughput!.report('manual');
  }

  /** The totals of the tracker's stage. */
  snapshot(): StageSnapshot {
    return this.#currentProbe().stage.snapshot();
  }

  /** Writes the final report. A further item starts a new run. */
  close(): void {
    if (this.#closed) return;
    this.#closed = true;
    this.#started = false;
    this.#endRun();
  }

  /** Closes the tracker. */
  [Symbol.dispose](): void {
    this.close();
  }

  #take(items: number): void {
    this.#receive(this.#currentProbe(), items);
    this.#inFlight += items;
    this.#closed = false;
  }

  #receive(probe: Probe, items: number): void {
    probe.receive(items, probe.series);
    if (probe.stallAfterMs !== undefined) probe.stage.stallWatch.began(items, probe.stallAfterMs);
  }

  #finish(method: string, items: number, errorType: string | undefined): void {
    if (items > this.#inFlight) {
      const counts = `cannot finish ${String(items)} with ${String(this.#inFlight)} received and unfinished`;
      throw new RangeError(`${this.#where(method)}: ${counts}. Call itemReceived() before the work`);
    }
    const probe = this.#currentProbe();
    this.#inFlight -= items;
    probe.trace?.count(items, errorType !== undefined);
    probe.end(items, probe.series, UNTIMED, errorType);
    if (probe.stallAfterMs !== undefined) probe.stage.stallWatch.ended(items);
    if (this.#closed && this.#inFlight === 0) this.#endRun();
  }

  #endRun(): void {
    this.#probe.throughput!.finish();
    this.#probe.stage.release();
  }

  #currentProbe(): Probe {
    const { probe } = this.#binding;
    if (probe === this.#probe) return probe;
    // After a reset, the new stage has to receive the items that it will see finish.
    if (probe.stage !== this.#probe.stage && this.#inFlight > 0) this.#receive(probe, this.#inFlight);
    return (this.#probe = probe);
  }

  #where(method: string): string {
    return `${method}() on the tracker ${this.#probe.stage.name}`;
  }
}
