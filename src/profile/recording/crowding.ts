import type { CrowdingFigures } from '../verdict/figures.js';

/**
 * Fits a line to how long a stage's calls take, against how many were in progress when each began. The line is fitted
 * to logarithms, so that outliers count little.
 */
export class Crowding {
  #count = 0;
  #meanX = 0;
  #meanY = 0;
  #spreadX = 0;
  #spreadY = 0;
  #jointSpread = 0;

  add(calls: number, ms: number): void {
    if (ms <= 0) return;
    const x = Math.log(calls);
    const y = Math.log(ms);
    // Welford's running variance and covariance.
    const offX = x - this.#meanX;
    const offY = y - this.#meanY;
    this.#meanX += offX / ++this.#count;
    this.#meanY += offY / this.#count;
    this.#spreadX += offX * (x - this.#meanX);
    this.#spreadY += offY * (y - this.#meanY);
    this.#jointSpread += offX * (y - this.#meanY);
  }

  /** There is no line through fewer than three points, or if the number of calls never changed. */
  figures(): CrowdingFigures | undefined {
    if (this.#count < 3 || this.#spreadX === 0) return undefined;
    const slope = this.#jointSpread / this.#spreadX;
    const unexplained = Math.max(0, this.#spreadY - slope * this.#jointSpread);
    return { slope, standardError: Math.sqrt(unexplained / (this.#count - 2) / this.#spreadX) };
  }
}
