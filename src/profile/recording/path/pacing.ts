const LEAST_TIMERS = 4;
/** The weight that a sum keeps with each further timer, so that it follows about the last twenty. */
const DECAY = 0.95;

/**
 * Recognises a rate limiter by its timers. It sleeps until the next turn is due, so its timers vary in length and yet
 * end at a steady pace. The ends of any other timers vary at least as much as their lengths do.
 */
export class Pacing {
  #timers = 0;
  #dueAt = 0;
  #delayMs = 0;
  #periodMs = 0;
  #delayChangesMs = 0;
  #periodChangesMs = 0;

  /** The timers so far keep a pace. */
  get steady(): boolean {
    return this.#timers >= LEAST_TIMERS && this.#periodChangesMs < this.#delayChangesMs / 2;
  }

  /** Notes a timer that has fired. */
  add(dueAt: number, delayMs: number): void {
    const periodMs = dueAt - this.#dueAt;
    if (this.#timers++ >= 2) {
      this.#delayChangesMs = this.#delayChangesMs * DECAY + Math.abs(delayMs - this.#delayMs);
      this.#periodChangesMs = this.#periodChangesMs * DECAY + Math.abs(periodMs - this.#periodMs);
    }
    this.#dueAt = dueAt;
    this.#delayMs = delayMs;
    this.#periodMs = periodMs;
  }
}
