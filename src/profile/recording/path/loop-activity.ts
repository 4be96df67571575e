import type { EventLoop } from './event-loop.js';

/** Knows when the event loop last slept and polled, which bounds when a wait can have been over. */
export class LoopActivity {
  readonly #loop: EventLoop;
  #idleMs: number;
  #fellAsleepAt = 0;
  #awakeSince = 0;
  #iteration: number | undefined = undefined;
  #iterationBeganAt = 0;
  #polledAt = 0;

  constructor(loop: EventLoop) {
    this.#loop = loop;
    this.#idleMs = loop.idleMs();
  }

  get awakeSince(): number {
    return this.#awakeSince;
  }

  /** I/O that is handled now was not over before this moment, or an earlier poll would have found it. */
  get polledAt(): number {
    return this.#polledAt;
  }

  /** When a timer could have fired. Node may sleep for a millisecond even though one is long overdue. */
  timerReadyAt(dueAt: number): number {
    return dueAt < this.#fellAsleepAt ? dueAt : Math.max(dueAt, this.#awakeSince);
  }

  /**
   * Gives how long the loop slept between `from`, when the last callback ended, and now.
   *
   * Node's idle time tells whether it slept, but not for how long: libuv forgets the part of a sleep that came before a
   * signal, and V8's sampler sends one every millisecond. So the length comes from the gap between the callbacks.
   */
  sleptMs(from: number, now: number): number {
    const idleMs = this.#loop.idleMs();
    const sleptMs = idleMs > this.#idleMs ? now - from : 0;
    this.#idleMs = idleMs;
    if (sleptMs <= 0) return 0;
    this.#fellAsleepAt = from;
    this.#awakeSince = this.#polledAt = this.#iterationBeganAt = now;
    this.#iteration = this.#loop.iterations();
    return sleptMs;
  }

  /** A turn begins with no sleep before it. */
  wentOn(from: number): void {
    const iteration = this.#loop.iterations();
    if (iteration === undefined || iteration === this.#iteration) return;
    this.#polledAt = iteration - 1 > (this.#iteration ?? Infinity) ? from : this.#iterationBeganAt;
    this.#iteration = iteration;
    this.#iterationBeganAt = from;
  }
}
