import type { MovingRates } from '../snapshots/snapshot.js';

/** How often a busy stage brings its moving rates up to date, from a clock reading that it has anyway. */
export const TICK_MS = 1000;

const TIME_CONSTANTS_MS = [60_000, 300_000, 900_000];

/** The processed items, each fading exponentially with its age. Moving rates are read from them without a timer. */
export class DecayingCounts {
  #ageMs = 0;
  #tickAt = NaN;
  #total = 0;
  #counts = TIME_CONSTANTS_MS.map(() => 0);

  readonly #isSampled: () => boolean;

  constructor(isSampled: () => boolean) {
    this.#isSampled = isSampled;
  }

  /** Brings the counts up to `now`. Of the `total` so far, `justNow` finished at this moment. */
  tick(now: number, total: number, justNow: number): void {
    this.#counts = this.#countsAt(now, total - justNow).map((count) => count + justNow);
    this.#ageMs += this.#sinceTick(now);
    this.#tickAt = now;
    this.#total = total;
  }

  rates(now: number, total: number): MovingRates {
    // One quick item is no rate of thousands a second.
    const ageMs = Math.max(this.#ageMs + this.#sinceTick(now), TICK_MS);
    // Dividing by the weight of the time that has passed, not of all time, makes the first seconds read true.
    const [m1 = 0, m5 = 0, m15 = 0] = this.#countsAt(now, total).map((count, index) => {
      const constantMs = TIME_CONSTANTS_MS[index]!;
      return (count * 1000) / (constantMs * -Math.expm1(-ageMs / constantMs));
    });
    return { m1, m5, m15 };
  }

  #sinceTick(now: number): number {
    return now > this.#tickAt ? now - this.#tickAt : 0;
  }

  #countsAt(now: number, total: number): number[] {
    const sinceTickMs = this.#sinceTick(now);
    // An item that finished later than one tick after the last would have caused a tick of its own, if timed.
    const newItemsAgeMs = sinceTickMs - Math.min(sinceTickMs, this.#isSampled() ? Infinity : TICK_MS) / 2;
    return TIME_CONSTANTS_MS.map(
      (constantMs, index) =>
        this.#counts[index]! * Math.exp(-sinceTickMs / constantMs) +
        (total - this.#total) * Math.exp(-newItemsAgeMs / constantMs),
    );
  }
}
