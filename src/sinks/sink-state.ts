import { shared } from '../platform/shared-state.js';
import { hasMethods, markHandled } from '../platform/value-tests.js';
import type { Rule } from '../validation/check-options.js';
import { deferred } from './deferred.js';

declare module '../platform/shared-state.js' {
  interface SharedState {
    sinkStates?: WeakMap<object, SinkState<unknown>>;
  }
}

export const A_SINK: Rule = { expected: 'an object with a send method', accepts: (value) => hasMethods(value, 'send') };

/** Wraps an error, because anything can be thrown, even `undefined`. */
export interface Failure {
  readonly error: unknown;
}

/** Whether a sink is in use, done or failed, and its result. A measuring sink shares its destination's state. */
export class SinkState<R> {
  #used = false;
  #done = false;
  #failure: Failure | undefined = undefined;
  #settled = false;
  /** A failure rejects the pending `send` at once. This holds for ready-made sinks, and not for a user's. */
  interruptible = false;
  /** Someone who reads from the sink, as from a queue, gets the failure. */
  failurePassedOn = false;
  readonly #result = deferred<R>();
  readonly #listeners: (() => void)[] = [];

  constructor() {
    markHandled(this.result);
  }

  /** A source or another sink has taken the sink, or it has been closed. */
  get used(): boolean {
    return this.#used;
  }

  get done(): boolean {
    return this.#done;
  }

  get failure(): Failure | undefined {
    return this.#failure;
  }

  get settled(): boolean {
    return this.#settled;
  }

  get result(): Promise<R> {
    return this.#result.promise;
  }

  markUsed(): void {
    this.#used = true;
  }

  /** Calls back when the sink is done, and again if it fails after that. */
  onDone(listener: () => void): void {
    this.#listeners.push(listener);
    if (this.#done) listener();
  }

  /** Takes no more elements. */
  stop(): void {
    if (!this.#done) this.#changed();
  }

  /** Takes no more elements, and will reject the result. Only the first failure counts. */
  fail(error: unknown): void {
    if (this.#failure !== undefined || this.#settled) return;
    this.#failure = { error };
    this.#changed();
  }

  /** Rejects the result if the sink has failed, and otherwise resolves it. */
  settle(value?: () => R | PromiseLike<R>): void {
    if (this.#settled) return;
    this.#settled = this.#done = true;
    try {
      if (this.#failure !== undefined) throw this.#failure.error;
      this.#result.resolve(value?.() as R);
    } catch (error) {
      this.#result.reject(error);
    }
  }

  #changed(): void {
    this.#done = true;
    for (const listener of this.#listeners) listener();
  }
}

/** The state of each of this package's sinks. It is kept here so that a user's `result` or `done` is never read. */
export const sinkStates = (shared.sinkStates ??= new WeakMap());
