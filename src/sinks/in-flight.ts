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

  /** Gives up on all of it. */
  clear(): void {
    this.#count = 0;
    this.ended();
  }

  /** Gives a promise, unless the count is below the limit already. */
  below(limit: number): Promise<void> | undefined {
    if (this.#count < limit) return undefined;
    this.#waiter = { below: limit, wake: deferred() };
    return this.#waiter.wake.promise;
  }
}
