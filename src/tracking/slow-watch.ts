import type { Stage } from './stage.js';

const QUIET_MS = 1000;

/** Warns of slow calls, at most once a second. */
export class SlowWatch {
  readonly #stage: Stage;
  #limitMs = 0;
  #warnedAt = -Infinity;
  #heldBack = 0;

  constructor(stage: Stage) {
    this.#stage = stage;
  }

  check(ms: number, limitMs: number): void {
    if (ms <= limitMs) return;
    this.#limitMs = limitMs;
    if (!this.#warn(ms)) this.#heldBack++;
  }

  /** Tells of calls that were held back, at the end of a run, when no later warning may come to do so. */
  rest(): void {
    if (this.#heldBack > 0) this.#warn(undefined);
  }

  #warn(ms: number | undefined): boolean {
    const now = this.#stage.timeline.now();
    if (Math.abs(now - this.#warnedAt) < QUIET_MS) return false;
    const heldBack = this.#heldBack;
    this.#warnedAt = now;
    this.#heldBack = 0;
    this.#stage.notify({ type: 'slow', ms, limitMs: this.#limitMs, heldBack });
    return true;
  }
}
