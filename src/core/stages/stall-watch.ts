import { type CancelTimer, inBackgroundAfter } from '../../platform/background-timer.js';
import type { Stage } from './stage.js';

/** Warns once when items are in flight and none finishes, and says when one does again. */
export class StallWatch {
  readonly #stage: Stage;
  #limitMs = Infinity;
  #inFlight = 0;
  #waitingSince = 0;
  #stalled = false;
  #cancelTimer: CancelTimer | undefined;

  constructor(stage: Stage) {
    this.#stage = stage;
  }

  began(items: number, limitMs: number): void {
    if (this.#inFlight === 0) this.#waitingSince = this.#stage.timeline.now();
    if (limitMs !== this.#limitMs) this.stop();
    this.#limitMs = limitMs;
    this.#inFlight += items;
    this.#arm(limitMs);
  }

  /** Takes back items that did not start after all. That is no sign of progress. */
  withdrew(items: number): void {
    this.#inFlight -= items;
  }

  ended(items: number): void {
    const now = this.#stage.timeline.now();
    const ms = now - this.#waitingSince;
    const wasStalled = this.#stalled;
    this.#inFlight -= items;
    this.#waitingSince = now;
    this.#stalled = false;
    this.#arm(this.#limitMs);
    if (wasStalled) this.#stage.notify({ type: 'recovered', ms });
  }

  /** Drops the timer when it has nothing to watch. */
  rest(): void {
    if (this.#inFlight === 0) this.stop();
  }

  stop(): void {
    this.#cancelTimer?.();
    this.#cancelTimer = undefined;
  }

  // One timer serves many calls: when it fires early, it is set again for the time that is left.
  #arm(delayMs: number): void {
    if (this.#cancelTimer || this.#stalled || this.#inFlight === 0 || this.#stage.discarded) return;
    this.#cancelTimer = inBackgroundAfter(delayMs, () => {
      this.#cancelTimer = undefined;
      const ms = this.#stage.timeline.now() - this.#waitingSince;
      this.#stalled = this.#inFlight > 0 && ms >= this.#limitMs;
      if (this.#stalled) this.#stage.notify({ type: 'stalled', ms, inFlight: this.#inFlight });
      else this.#arm(Math.min(Math.ceil(this.#limitMs - ms), this.#limitMs));
    });
  }
}
