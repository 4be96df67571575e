import type { Stage } from './stage.js';

const QUIET_MS = 1000;

/** Warns of slow calls, at most once a second. */
export class SlowWatch {
  readonly #stage: Stage;
  #warnedAt = -Infinity;
  #heldBack = 0;

  constructor(stage: Stage) {
    this.#stage = stage;
  }

  check(ms: number, limitMs: number): void {
    if (ms <= limitMs) return;
    const now = this.#stage.timeline.now();
    if (Math.abs(now - this.#warnedAt) < QUIET_MS) {
      this.#heldBack++;
      return;
    }
    this.#warnedAt = now;
    this.#stage.notify({ type: 'slow', ms, limitMs, heldBack: this.takeHeldBack() });
  }

  /** Gives the calls that were held back to whoever will tell of them: the next warning, or a final report. */
  takeHeldBack(): number {
    const heldBack = this.#heldBack;
    this.#heldBack = 0;
    return heldBack;
  }
}
