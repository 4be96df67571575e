import type { DurationPoint } from './series-durations.js';

/** Hears of a series whose `uncollected` durations a producer is about to collect. */
export type CollectionListener = (point: DurationPoint) => void;

/** The producers of one registry. Each gets every duration, whichever of them collects first. */
export class ProducerList {
  readonly #listeners = new Set<CollectionListener>();
  #collections = 0;

  get isEmpty(): boolean {
    return this.#listeners.size === 0;
  }

  add(listener: CollectionListener): void {
    this.#listeners.add(listener);
  }

  /** Shows every producer the durations that are new, and then counts them as collected. */
  collect(points: readonly DurationPoint[]): void {
    this.#collections++;
    for (const point of points) {
      if (point.uncollected.isEmpty) continue;
      for (const listener of this.#listeners) listener(point);
      point.collected.add(point.uncollected);
      point.uncollected.clear();
    }
  }

  /**
   * For when a reader has begun to collect. Calls `onMissing` if it has none of these producers. A reader calls its
   * provider and then its producers before it awaits any, so one microtask later is late enough to tell.
   */
  expectCollection(onMissing: () => void): void {
    const before = this.#collections;
    void Promise.resolve().then(() => {
      if (this.#collections === before) onMissing();
    });
  }
}
