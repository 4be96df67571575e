/** Items processed for each second, weighted towards the last 1, 5 and 15 minutes. */
export interface MovingRates {
  m1: number;
  m5: number;
  m15: number;
}

/** How often a busy stage brings its moving rates up to date, from a clock reading that it has anyway. */
export const TICK_MS = 1000;

type Counts = Readonly<MovingRates>;

const TIME_CONSTANTS_MS: Counts = { m1: 60_000, m5: 300_000, m15: 900_000 };

/** The processed items, each fading exponentially with its age. Moving rates are read from them without a timer. */
export class DecayingCounts {
  #ageMs = 0;
  #tickAt = NaN;
  #total = 0;
  #counts: Counts = { m1: 0, m5: 0, m15: 0 };

  /**
   * Brings the counts up to `now`. Of the `total` so far, `justNow` finished at this moment.
   * `sampled` says that items may have finished with no clock read.
   */
  tick(now: number, total: number, justNow: number, sampled: boolean): void {
    this.#counts = mapCounts(this.#countsAt(now, total - justNow, sampled), (count) => count + justNow);
    this.#ageMs += this.#sinceTick(now);
    this.#tickAt = now;
    this.#total = total;
  }

  rates(now: number, total: number, sampled: boolean): MovingRates {
    // At least one tick, so that a single quick item does not read as thousands a second.
    const ageMs = Math.max(this.#ageMs + this.#sinceTick(now), TICK_MS);
    // Dividing by the weight of the time that has passed, not of all time, makes the first seconds read true.
    return mapCounts(
      this.#countsAt(now, total, sampled),
      (count, constantMs) => (count * 1000) / (constantMs * -Math.expm1(-ageMs / constantMs)),
    );
  }

  #sinceTick(now: number): number {
    return now > this.#tickAt ? now - this.#tickAt : 0;
  }

  #countsAt(now: number, total: number, sampled: boolean): Counts {
    const sinceTickMs = this.#sinceTick(now);
    // Timed items all finished within one tick of the last, since a later one would have caused a tick of its own.
    const newItemsAgeMs = sinceTickMs - Math.min(sinceTickMs, sampled ? Infinity : TICK_MS) / 2;
    return mapCounts(
      this.#counts,
      (count, constantMs) =>
        count * Math.exp(-sinceTickMs / constantMs) + (total - this.#total) * Math.exp(-newItemsAgeMs / constantMs),
    );
  }
}

function mapCounts({ m1, m5, m15 }: Counts, map: (count: number, constantMs: number) => number): MovingRates {
  return { m1: map(m1, TIME_CONSTANTS_MS.m1), m5: map(m5, TIME_CONSTANTS_MS.m5), m15: map(m15, TIME_CONSTANTS_MS.m15) };
}
