import { type Deferred, deferred } from './deferred.js';

/** Counts work that has started and not ended, for one waiter at a time. */
export class InFlight {
  #count = 0;
  #waiter: { below: number; wake: Deferred } | undefined = undefined;

  began(): void {
    this.#count++;
  }

  ended(): void {
    if (this.#count > 0) this.#count--;
    if (this.#waiter === undefined || this.#count >= this.#waiter.below) return;
    this.#waiter.wake.resolve();
    this.#waiter = undefined;
  }

  /** Stops counting the work in flight, and wakes the waiter. */
  clear(): void {
    this.#count = 0;
    this.ended();
  }

  /** Returns a promise that resolves when the count is below the limit, or nothing if it is already. */
  below(limit: number): Promise<void> | undefined {
    if (this.#count < limit) return undefined;
    this.#waiter = { below: limit, wake: deferred() };
    return this.#waiter.wake.promise;
  }
}
