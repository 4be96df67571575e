import type { Clock } from '../../platform/clock.js';
import type { Timeline } from '../../platform/timeline.js';

/** The time since a profile started, by a registry's clock. It never goes back, even if that clock is replaced. */
export class Stopwatch {
  readonly timeline: Timeline;
  #clock: Clock;
  /** A field that starts as a number is one that the engine need not box. */
  #origin = 0;
  #elapsedMs = 0;
  #clockWasReplaced = false;

  constructor(timeline: Timeline) {
    this.timeline = timeline;
    this.#clock = timeline.now;
    this.#origin = timeline.now();
  }

  get clockWasReplaced(): boolean {
    return this.#clockWasReplaced;
  }

  now(): number {
    return this.at(this.timeline.now());
  }

  /** The time of a reading that was made just now. */
  at(reading: number): number {
    if (this.timeline.now !== this.#clock) {
      this.#origin = reading - Math.max(this.#elapsedMs, this.#clock() - this.#origin);
      this.#clock = this.timeline.now;
      this.#clockWasReplaced = true;
    }
    const elapsedMs = reading - this.#origin;
    if (elapsedMs > this.#elapsedMs) this.#elapsedMs = elapsedMs;
    return this.#elapsedMs;
  }
}
