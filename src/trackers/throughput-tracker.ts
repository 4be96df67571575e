import { errorTypeOf } from '../core/meters/error-type.js';
import type { Binding } from '../core/recording/binding.js';
import type { Probe } from '../core/recording/probe.js';
import type { StageSnapshot } from '../core/snapshots/snapshot.js';
import { TRACKER_RULES } from '../options/option-rules.js';
import '../platform/well-known-symbols.js';
import { bindStage } from '../registry/bind-stage.js';
import type { ThroughputTrackerOptions } from '../registry/stage-options.js';
import { checkOptions, checkValue } from '../validation/check-options.js';
import { A_COUNT } from '../validation/value-rules.js';
import { HeldItems } from './held-items.js';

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
  #held: HeldItems;
  /** Items that were received under other attributes, or before measuring was switched off. */
  #earlier: HeldItems[] = [];
  #inFlight = 0;
  #started = false;
  #closed = false;

  constructor(options?: ThroughputTrackerOptions) {
    const checked = checkOptions('new ThroughputTracker', options, TRACKER_RULES.throughput);
    this.#binding = bindStage('throughput', 'ThroughputTracker', checked);
    this.#held = new HeldItems(this.#binding.probe);
  }

  /**
   * Starts the run's clock now. Without it, the run starts with its first item.
   * @throws if it was called before, and the tracker has not been closed since.
   */
  start(): void {
    if (this.#started) throw new Error(`${this.#where('start')}: the tracker has already been started`);
    this.#started = true;
    this.#closed = false;
    this.#current().probe.throughput?.startRun('throughput');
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

  /**
   * Counts `n` items as failed. The error's class becomes `error.type`.
   * @throws if fewer received items are unfinished.
   */
  itemsFailed(n: number, error?: unknown): void {
    if (!A_COUNT.accepts(n)) checkValue(this.#where('itemsFailed'), 'n', n, A_COUNT);
    this.#finish('itemsFailed', n, errorTypeOf(error));
  }

  /** Reports the run so far, if one is under way. */
  report(): void {
    this.#binding.stage.report('throughput');
  }

  /** The totals of the tracker's stage. */
  snapshot(): StageSnapshot {
    if (this.#inFlight > 0) this.#current();
    return this.#binding.stage.snapshot();
  }

  /** Writes the final report. A further item starts a new run. */
  close(): void {
    if (this.#closed) return;
    this.#closed = true;
    this.#started = false;
    for (const held of [...this.#earlier, this.#held]) held.abandon();
    this.#endRun();
  }

  /** Closes the tracker. */
  [Symbol.dispose](): void {
    this.close();
  }

  #take(items: number): void {
    this.#current().receive(items);
    this.#inFlight += items;
    this.#closed = false;
  }

  #finish(method: string, items: number, errorType: string | undefined): void {
    if (items > this.#inFlight) {
      const counts = `cannot finish ${String(items)} with ${String(this.#inFlight)} received and unfinished`;
      throw new RangeError(`${this.#where(method)}: ${counts}. Call itemReceived() before the work`);
    }
    const held = this.#current();
    this.#inFlight -= items;
    held.probe.trace?.count(items, errorType !== undefined);
    const left = this.#earlier.length > 0 ? this.#finishEarlier(items, errorType) : items;
    if (left > 0 || items === 0) held.finish(left, errorType);
    if (this.#closed && this.#inFlight === 0) this.#endRun();
  }

  /** The oldest items finish first. Gives how many more are to finish. */
  #finishEarlier(items: number, errorType: string | undefined): number {
    let left = items;
    for (const held of this.#earlier) {
      const share = Math.min(left, held.count);
      left -= share;
      if (share > 0) held.finish(share, errorType);
    }
    this.#earlier = this.#earlier.filter(({ count }) => count > 0);
    return left;
  }

  #endRun(): void {
    const { stage } = this.#held.probe;
    stage.finishRun('throughput');
    stage.release();
  }

  /** Takes up a change in the registry. */
  #current(): HeldItems {
    const { probe } = this.#binding;
    const held = this.#held;
    if (probe === held.probe) return held;
    if (held.count > 0 && mustFinishOn(held.probe, probe)) {
      this.#earlier.push(held);
      this.#held = new HeldItems(probe);
    } else {
      held.moveTo(probe);
    }
    return this.#held;
  }

  #where(method: string): string {
    return `${method}() on the tracker ${this.#held.probe.stage.name}`;
  }
}

/** Metrics cannot take back items that they have shown, so those stay in their series for as long as its stage lasts. */
function mustFinishOn(previous: Probe, next: Probe): boolean {
  if (previous.stage.discarded || next.options.fixedSeries.items === previous.options.fixedSeries.items) return false;
  return !next.enabled || next.stage === previous.stage;
}
