import { type Clock, monotonicClock } from './clock.js';

/** A reading this large (the year 2001) can only be time since 1970. */
const EPOCH_READING_MS = 1e12;
/** `Date.now()` is coarse. Following its jitter would make runs that came in turn overlap. */
const TOLERATED_DRIFT_MS = 50;

/** A registry's clock, and the way from its readings to wall time, on which processes are compared. */
export class Timeline {
  now: Clock = monotonicClock;
  givenClock: Clock | undefined;
  #offsetMs = NaN;

  /** Gives the time since 1970 for a reading taken just now. */
  toWallTime(now: number): number {
    if (this.now !== monotonicClock) return now >= EPOCH_READING_MS ? now : now + Math.round(performance.timeOrigin);
    const offsetMs = Math.round(Date.now() - now);
    if (!(Math.abs(offsetMs - this.#offsetMs) <= TOLERATED_DRIFT_MS)) this.#offsetMs = offsetMs;
    return now + this.#offsetMs;
  }
}
