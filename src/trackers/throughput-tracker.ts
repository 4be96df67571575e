import { errorTypeOf } from '../core/meters/error-type.js';
import type { Binding } from '../core/recording/binding.js';
import type { Probe } from '../core/recording/probe.js';
import type { StageSnapshot } from '../core/snapshots/snapshot.js';
import { TRACKER_RULES } from '../options/option-rules.js';
import { UNTIMED } from '../platform/clock.js';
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
  /** Those of them that were unfinished at `close()`. They may still finish, but nothing waits for them. */
  #leftBehind = 0;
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
    this.#currentProbe().throughput?.startRun('throughput');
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
    this.#binding.stage.report('throughput');
  }

  /** The totals of the tracker's stage. */
  snapshot(): StageSnapshot {
    if (this.#inFlight > 0) this.#currentProbe();
    return this.#binding.stage.snapshot();
  }

  /** Writes the final report. A further item starts a new run. */
  close(): void {
    if (this.#closed) return;
    this.#closed = true;
    this.#started = false;
    this.#leaveBehind(this.#inFlight - this.#leftBehind);
    this.#endRun();
  }

  /** Closes the tracker. */
  [Symbol.dispose](): void {
    this.close();
  }

  #take(items: number): void {
    const probe = this.#currentProbe();
    probe.receive(items, probe.options.fixedSeries);
    this.#inFlight += items;
    this.#closed = false;
  }

  /** A negative number takes items up again. */
  #leaveBehind(items: number): void {
    this.#leftBehind += items;
    this.#probe.setAside(items);
    if (items > 0) this.#probe.abandonWait(items);
    else if (items < 0) this.#probe.beginWait(-items);
  }

  #finish(method: string, items: number, errorType: string | undefined): void {
    if (items > this.#inFlight) {
      const counts = `cannot finish ${String(items)} with ${String(this.#inFlight)} received and unfinished`;
      throw new RangeError(`${this.#where(method)}: ${counts}. Call itemReceived() before the work`);
    }
    const probe = this.#currentProbe();
    this.#inFlight -= items;
    if (this.#leftBehind > this.#inFlight) this.#leaveBehind(this.#inFlight - this.#leftBehind);
    probe.trace?.count(items, errorType !== undefined);
    probe.end(items, probe.options.fixedSeries, UNTIMED, errorType);
    if (this.#closed && this.#inFlight === 0) this.#endRun();
  }

  #endRun(): void {
    this.#probe.stage.finishRun('throughput');
    this.#probe.stage.release();
  }

  #currentProbe(): Probe {
    const { probe } = this.#binding;
    if (probe === this.#probe) return probe;
    const previous = this.#probe;
    const [items, leftBehind] = [this.#inFlight, this.#leftBehind];
    if (items > 0 && probe.options.fixedSeries.items !== previous.options.fixedSeries.items) {
      // The items in flight move along, so that the stage and series that see them finish have received them.
      this.#leaveBehind(-leftBehind);
      probe.receive(items, probe.options.fixedSeries);
      previous.withdraw(items, previous.options.fixedSeries);
      this.#probe = probe;
      this.#leaveBehind(leftBehind);
    } else if (items > leftBehind) {
      probe.beginWait(items - leftBehind);
      previous.abandonWait(items - leftBehind);
    }
    return (this.#probe = probe);
  }

  #where(method: string): string {
    return `${method}() on the tracker ${this.#probe.stage.name}`;
  }
}
