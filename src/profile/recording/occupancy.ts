/** Follows how many calls are in some state, and for how long any was, in fixed memory. Times never go back. */
export class Occupancy {
  #count = 0;
  #peak = 0;
  #busyPeriods = 0;
  #coveredMs = 0;
  #summedMs = 0;
  #at = 0;
  /** The last stretch that `cover` filled, and `coveredMs` at its end. */
  #filled = { from: 0, to: 0, coveredMs: 0 };

  get count(): number {
    return this.#count;
  }

  get peak(): number {
    return this.#peak;
  }

  /** How many times the count has risen from 0. */
  get busyPeriods(): number {
    return this.#busyPeriods;
  }

  /** The time during which at least one call was in the state. */
  get coveredMs(): number {
    return this.#coveredMs;
  }

  /** The time of all calls in the state, added up. */
  get summedMs(): number {
    return this.#summedMs;
  }

  enter(now: number): void {
    if (this.#count === 0) this.#busyPeriods++;
    this.advance(now);
    if (++this.#count > this.#peak) this.#peak = this.#count;
  }

  leave(now: number): void {
    this.advance(now);
    this.#count--;
  }

  /** Brings the totals up to `now`, and gives `coveredMs`. */
  advance(now: number): number {
    if (this.#count > 0) {
      this.#coveredMs += now - this.#at;
      this.#summedMs += (now - this.#at) * this.#count;
    }
    this.#at = now;
    return this.#coveredMs;
  }

  /**
   * Takes it that one more call has been in the state since `from`, when `coveredMs` was `coveredThen`. No history is
   * kept, so where such stretches overlap out of order, `coveredMs` may fall short. It is never too large.
   */
  cover(from: number, coveredThen: number, now: number): void {
    this.advance(now);
    const filled = this.#filled;
    const joins = from >= filled.from && from <= filled.to;
    const least = joins ? filled.coveredMs + (now - filled.to) : coveredThen + (now - from);
    this.#coveredMs = Math.max(this.#coveredMs, least);
    this.#summedMs += now - from;
    this.#filled = { from: joins ? filled.from : from, to: now, coveredMs: this.#coveredMs };
  }
}
