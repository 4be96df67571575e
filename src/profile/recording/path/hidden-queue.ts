const LEAST_WAITS = 6;
/** In a full queue, twice the calls wait twice as long, which is a slope of 1. With no queue the slope is 0. */
const LEAST_SLOPE = 0.5;
/** The slope must be this many times its standard error. */
const LEAST_T = 4;
/** A wait this many times as long as the shortest has probably been in the queue. */
const QUEUED_RATIO = 1.5;

/**
 * Recognises a queue that is out of the thread's sight, as in a worker pool or a database server: the more calls are
 * in progress when one begins, the longer it waits. The line is fitted to logarithms, so that outliers count little.
 */
export class HiddenQueue {
  #found = false;
  #serviceMs = Infinity;
  #count = 0;
  #meanX = 0;
  #meanY = 0;
  #spreadX = 0;
  #spreadY = 0;
  #jointSpread = 0;

  /** Stays true while a queue of steady length tells nothing more, and until a call gets through a crowd quickly. */
  get found(): boolean {
    return this.#found;
  }

  /** The shortest wait, which stands for the work without the queue. */
  get serviceMs(): number {
    return this.#serviceMs;
  }

  /** Notes the wait of a call that found so many calls in progress. Says whether it was in the queue. */
  add(calls: number, ms: number): boolean {
    // A reply that came while the thread was busy has no known time.
    if (ms <= 0) return false;
    this.#serviceMs = Math.min(this.#serviceMs, ms);
    const queued = ms > this.#serviceMs * QUEUED_RATIO;
    const [x, y] = [Math.log(calls), Math.log(ms)];
    // Welford's running variance and covariance.
    const offX = x - this.#meanX;
    const offY = y - this.#meanY;
    this.#meanX += offX / ++this.#count;
    this.#meanY += offY / this.#count;
    this.#spreadX += offX * (x - this.#meanX);
    this.#spreadY += offY * (y - this.#meanY);
    this.#jointSpread += offX * (y - this.#meanY);
    this.#found = queued || offX < 0 ? this.#found || this.#waitsGrow() : false;
    return this.#found && queued;
  }

  #waitsGrow(): boolean {
    if (this.#count < LEAST_WAITS || this.#spreadX === 0) return false;
    const slope = this.#jointSpread / this.#spreadX;
    const unexplained = Math.max(0, this.#spreadY - slope * this.#jointSpread);
    return slope >= LEAST_SLOPE && slope >= LEAST_T * Math.sqrt(unexplained / (this.#count - 2) / this.#spreadX);
  }
}
