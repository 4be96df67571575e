import { PACING } from '../../tuning.js';

const { leastTimers, mostJitter, decay } = PACING;

/**
 * Recognises a rate limiter or a schedule by its timers. It sleeps until the next turn is due, so its timers vary in length and yet
 * end at a steady pace.
 */
export class Pacing {
  #sameTimers = 0;
  #timers = 0;
  #dueAt = 0;
  #delayMs = 0;
  #periodMs = 0;
  #periodsMs = 0;
  #delayChangesMs = 0;
  #periodChangesMs = 0;
  /** How much of that the rounding of times to whole milliseconds could explain. */
  #roundingMs = 0;
  #steadyTimers = 0;
  readonly #allowedMs: number;

  /** @param allowedMs how much periods may differ for no reason but rounding. */
  constructor(allowedMs: number) {
    this.#allowedMs = allowedMs;
  }

  /** How many timers in a row have had the same length. */
  get sameTimers(): number {
    return this.#sameTimers;
  }

  /** There have been too few timers to tell. */
  get undecided(): boolean {
    return this.#timers < leastTimers;
  }

  /** The timers keep a pace. A few that were late, as on a busy machine, do not undo that. */
  get steady(): boolean {
    return this.#steadyTimers > 0;
  }

  /** Notes a timer that has fired. */
  add(dueAt: number, delayMs: number): void {
    const periodMs = dueAt - this.#dueAt;
    if (this.#timers++ >= 2) {
      this.#periodsMs = this.#periodsMs * decay + periodMs;
      this.#delayChangesMs = this.#delayChangesMs * decay + Math.abs(delayMs - this.#delayMs);
      this.#periodChangesMs = this.#periodChangesMs * decay + Math.abs(periodMs - this.#periodMs);
      // A length that is worked out from a rounded time changes at about every other timer.
      const isRounded = delayMs !== this.#delayMs && Number.isInteger(delayMs);
      this.#roundingMs = this.#roundingMs * decay + (isRounded ? 2 * this.#allowedMs : 0);
    }
    this.#sameTimers = delayMs === this.#delayMs ? this.#sameTimers + 1 : 1;
    this.#dueAt = dueAt;
    this.#delayMs = delayMs;
    this.#periodMs = periodMs;
    if (this.undecided) return;
    const mostChangesMs = Math.min(Math.max(this.#delayChangesMs / 2, this.#roundingMs), this.#periodsMs * mostJitter);
    const step = this.#periodChangesMs < mostChangesMs ? 1 : -1;
    this.#steadyTimers = Math.max(0, Math.min(leastTimers, this.#steadyTimers + step));
  }
}
