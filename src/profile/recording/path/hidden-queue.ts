const LEAST_WAITS = 6;
const LEAST_CORRELATION = 0.7;
/** A wait this many times as long as the shortest has probably been in the queue. */
const QUEUED_RATIO = 1.5;

/**
 * Recognises a queue that is out of the thread's sight, as in a worker pool or a database server: the more calls are
 * in progress when one begins, the longer it waits.
 */
export class HiddenQueue {
  /** Stays true while a queue of steady length tells nothing more, and until a call gets through a crowd quickly. */
  found = false;
  /** The shortest wait, which stands for the work without the queue. */
  serviceMs = Infinity;
  #count = 0;
  #meanCalls = 0;
  #meanMs = 0;
  #callsSpread = 0;
  #msSpread = 0;
  #jointSpread = 0;

  /** Notes the wait of a call that found so many calls in progress. Says whether it was in the queue. */
  add(calls: number, ms: number): boolean {
    this.serviceMs = Math.min(this.serviceMs, ms);
    const queued = ms > this.serviceMs * QUEUED_RATIO;
    if (this.found && !queued && calls > this.#meanCalls) this.#forget();
    if (this.found) return queued;
    // Welford's running variance and covariance.
    const callsOff = calls - this.#meanCalls;
    const msOff = ms - this.#meanMs;
    this.#meanCalls += callsOff / ++this.#count;
    this.#meanMs += msOff / this.#count;
    this.#callsSpread += callsOff * (calls - this.#meanCalls);
    this.#msSpread += msOff * (ms - this.#meanMs);
    this.#jointSpread += callsOff * (ms - this.#meanMs);
    this.found =
      this.#count >= LEAST_WAITS &&
      this.#meanMs > this.serviceMs * QUEUED_RATIO &&
      this.#jointSpread > LEAST_CORRELATION * Math.sqrt(this.#callsSpread * this.#msSpread);
    return this.found && queued;
  }

  #forget(): void {
    this.found = false;
    this.#count = this.#meanCalls = this.#meanMs = this.#callsSpread = this.#msSpread = this.#jointSpread = 0;
  }
}
