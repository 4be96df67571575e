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

/** An error in a box, because anything can be thrown, `undefined` too. */
export interface Failure {
  readonly error: unknown;
}

/** How far a sink has come. Forwarding sinks share their destination's, and so pass on all of it. */
export class SinkState<R> {
  /** A source or another sink has taken the sink, or it has been closed. */
  used = false;
  done = false;
  failure: Failure | undefined = undefined;
  settled = false;
  /** A failure settles the `send` in flight. Nothing can make a user's own sink do that. */
  interruptible = false;
  /** The failure goes on to someone who reads from the sink. */
  handedOn = false;
  readonly #result = deferred<R>();
  readonly #watchers: (() => void)[] = [];

  constructor() {
    markHandled(this.result);
  }

  get result(): Promise<R> {
    return this.#result.promise;
  }

  /** Calls back when the sink is done, and again if it fails after that. */
  watch(watcher: () => void): void {
    this.#watchers.push(watcher);
    if (this.done) watcher();
  }

  /** Takes no more elements. */
  stop(): void {
    if (!this.done) this.#changed();
  }

  /** Takes no more elements, and will reject the result. Only the first failure counts. */
  fail(error: unknown): void {
    if (this.failure !== undefined || this.settled) return;
    this.failure = { error };
    this.#changed();
  }

  /** Gives the result its failure, or else its value. */
  settle(value?: () => R | PromiseLike<R>): void {
    if (this.settled) return;
    this.settled = this.done = true;
    try {
      if (this.failure !== undefined) throw this.failure.error;
      this.#result.resolve(value?.() as R);
    } catch (error) {
      this.#result.reject(error);
    }
  }

  #changed(): void {
    this.done = true;
    for (const watcher of this.#watchers) watcher();
  }
}

/** The package's own sinks are known by being in here, so that no member of a user's sink is taken for ours. */
export const sinkStates = (shared.sinkStates ??= new WeakMap());
