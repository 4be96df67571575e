import { type Clock, guardClock, monotonicClock } from './clock.js';

/** A reading this large (the year 2001) can only be time since 1970. */
const EPOCH_READING_MS = 1e12;
/** `Date.now()` is coarse. Following its jitter would make consecutive runs seem to overlap. */
const TOLERATED_DRIFT_MS = 50;

/** A registry's clock. It also converts readings to wall time, by which processes are compared. */
export class Timeline {
  #now: Clock = monotonicClock;
  #givenClock: Clock | undefined;
  #offsetMs = NaN;

  /** Reads the clock, and never throws. Readings can be subtracted only if they come from the same function. */
  get now(): Clock {
    return this.#now;
  }

  /** The registry's `clock` option. */
  get givenClock(): Clock | undefined {
    return this.#givenClock;
  }

  /** Changes to a user's clock, or back to the default one. */
  use(clock: Clock | undefined, onFault: (fault: unknown) => void): void {
    this.#givenClock = clock;
    this.#now = clock ? guardClock(clock, onFault) : monotonicClock;
  }

  /** Gives the time since 1970 for a reading taken just now. */
  toWallTime(now: number): number {
    if (this.#givenClock) return now >= EPOCH_READING_MS ? now : now + Math.round(performance.timeOrigin);
    const offsetMs = Math.round(Date.now() - now);
    if (!(Math.abs(offsetMs - this.#offsetMs) <= TOLERATED_DRIFT_MS)) this.#offsetMs = offsetMs;
    return now + this.#offsetMs;
  }
}
