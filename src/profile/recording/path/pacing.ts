const LEAST_TIMERS = 5;
/** The periods of a steady pace differ by less than this share. Those between random events differ by their mean. */
const MOST_JITTER = 0.3;
/** The weight that a sum keeps with each further timer, so that it follows about the last twenty. */
const DECAY = 0.95;

/**
 * Recognises a rate limiter by its timers. It sleeps until the next turn is due, so its timers vary in length and yet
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

  /** How many timers in a row have had the same length. */
  get sameTimers(): number {
    return this.#sameTimers;
  }

  /** The timers so far keep a pace. */
  get steady(): boolean {
    const mostChangesMs = Math.min(this.#delayChangesMs / 2, this.#periodsMs * MOST_JITTER);
    return this.#timers >= LEAST_TIMERS && this.#periodChangesMs < mostChangesMs;
  }

  /** Notes a timer that has fired. */
  add(dueAt: number, delayMs: number): void {
    const periodMs = dueAt - this.#dueAt;
    if (this.#timers++ >= 2) {
      this.#periodsMs = this.#periodsMs * DECAY + periodMs;
      this.#delayChangesMs = this.#delayChangesMs * DECAY + Math.abs(delayMs - this.#delayMs);
      this.#periodChangesMs = this.#periodChangesMs * DECAY + Math.abs(periodMs - this.#periodMs);
    }
    this.#sameTimers = delayMs === this.#delayMs ? this.#sameTimers + 1 : 1;
    this.#dueAt = dueAt;
    this.#delayMs = delayMs;
    this.#periodMs = periodMs;
  }
}
