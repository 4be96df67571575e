import { isThenable } from '../platform/value-tests.js';
import '../platform/well-known-symbols.js';
import { type Deferred, deferred } from './deferred.js';
import { Fifo } from './fifo.js';
import { lateErrorWarner } from './late-error-warner.js';
import type { ResultSink } from './result-sink.js';
import { SinkState, sinkStates } from './sink-state.js';

/** The functions that define one kind of sink. Each may throw or return a promise. */
export interface Steps<T, R> {
  /** Takes one element. The next comes only when this call has finished. */
  send(item: T): unknown;
  /** Runs after the last `send`, unless there has been a failure. */
  close?(): unknown;
  /** Runs at once at a failure, even in the middle of `send` or `close`. */
  abort?(error: unknown): unknown;
  /** Runs after `close`. An error from here rejects `result`, and `close` does not throw it. */
  result?(): R | PromiseLike<R>;
}

/** Lets a sink end itself at any time. */
export interface Controls {
  /** Ends the sink normally, because it needs no more elements. */
  readonly stop: () => void;
  readonly fail: (error: unknown) => void;
  /** Notes that someone who reads from the sink gets the failure, so the run's rejection counts as handled. */
  readonly markFailurePassedOn: () => void;
}

/** The lifecycle of every ready-made sink: elements one at a time and in order, then one ending. */
export class ManagedSink<T, R> implements ResultSink<T, R> {
  declare readonly '~result'?: { readonly type: R };
  readonly #name: string;
  readonly #state = new SinkState<R>();
  readonly #steps: Steps<T, R>;
  readonly #warn: ReturnType<typeof lateErrorWarner>;
  /** Elements that were sent while an earlier `send` was still pending. */
  readonly #waiting = new Fifo<{ item: T; accepted: Deferred }>();
  readonly #ended = deferred();
  /** The promise that `send` returned for the current element. */
  #accepted: Deferred | undefined = undefined;
  #busy = false;
  #closed = false;
  #needsNoMore = false;
  #ending: 'close' | 'abort' | undefined = undefined;
  /** The failure is the sink's own, and neither `send` nor `close` has thrown it. */
  #failureNotThrown = false;

  constructor(name: string, define: (controls: Controls) => Steps<T, R>) {
    const state = this.#state;
    this.#name = name;
    this.#warn = lateErrorWarner(name);
    this.#steps = define({
      stop: this.#stop,
      fail: this.#onError,
      markFailurePassedOn: () => (state.failurePassedOn = true),
    });
    state.interruptible = true;
    sinkStates.set(this, state as SinkState<unknown>);
    state.onDone(() => {
      this.#end();
    });
  }

  get result(): Promise<R> {
    return this.#state.result;
  }

  get done(): boolean {
    return this.#state.done;
  }

  send(item: T): void | Promise<void> {
    if (this.#state.done) {
      this.#throwFailure();
      if (this.#closed) throw new Error(`${this.#name}: send was called after close. Make a new sink for each source`);
      return;
    }
    if (this.#busy) {
      const accepted = deferred();
      this.#waiting.push({ item, accepted });
      return accepted.promise;
    }
    const pending = this.#take(item, undefined);
    if (pending !== undefined) return pending;
    this.#advance();
    this.#throwFailure();
  }

  close(): void | Promise<void> {
    this.#closed = true;
    this.#state.markUsed();
    this.#state.stop();
    const throwOwnFailure = (): void => {
      if (this.#failureNotThrown) this.#throwFailure();
    };
    if (!this.#state.settled) return this.#ended.promise.then(throwOwnFailure);
    throwOwnFailure();
  }

  fail(error: unknown): void | Promise<void> {
    this.#state.fail(error);
    return this.close();
  }

  async [Symbol.asyncDispose](): Promise<void> {
    await this.close();
  }

  readonly #stop = (): void => {
    this.#needsNoMore = true;
    this.#state.stop();
  };

  readonly #onError = (error: unknown): void => {
    const state = this.#state;
    if (state.failure !== undefined || state.settled) {
      this.#warn(error, state.failure);
      return;
    }
    this.#failureNotThrown = true;
    state.fail(error);
  };

  #throwFailure(): void {
    if (this.#state.failure === undefined) return;
    this.#failureNotThrown = false;
    throw this.#state.failure.error;
  }

  /** Starts on an element. Returns a promise if its work is asynchronous. */
  #take(item: T, accepted: Deferred | undefined): Promise<void> | undefined {
    this.#busy = true;
    this.#accepted = accepted;
    try {
      const work = this.#steps.send(item);
      if (isThenable(work)) return this.#follow(work);
    } catch (error) {
      this.#onError(error);
    }
    return undefined;
  }

  #follow(work: PromiseLike<unknown>): Promise<void> | undefined {
    Promise.resolve(work).then(() => {
      this.#advance();
    }, this.#onError);
    return this.#state.failure === undefined ? (this.#accepted ??= deferred()).promise : undefined;
  }

  /** Resolves the current element's `send`, and starts on the elements that wait. */
  #advance(): void {
    this.#accepted?.resolve();
    while (this.#waiting.size > 0) {
      const { item, accepted } = this.#waiting.shift();
      if (!this.#needsNoMore && this.#take(item, accepted) !== undefined) return;
      accepted.resolve();
    }
    this.#accepted = undefined;
    this.#busy = false;
    if (this.#state.done) this.#end();
  }

  #end(): void {
    const { failure } = this.#state;
    if (failure === undefined) {
      if (!this.#busy && this.#ending === undefined) this.#endBy('close', () => this.#steps.close?.());
    } else if (this.#ending !== 'abort') {
      const senders = [this.#accepted ?? [], this.#waiting.drain().map(({ accepted }) => accepted)].flat();
      for (const sender of senders) sender.reject(failure.error);
      if (senders.length > 0) this.#failureNotThrown = false;
      this.#endBy('abort', () => this.#steps.abort?.(failure.error));
    }
  }

  #endBy(ending: 'close' | 'abort', step: () => unknown): void {
    this.#ending = ending;
    const settle = (): void => {
      // If an abort began during the close, the result waits for the abort.
      if (this.#ending !== ending) return;
      this.#state.settle(() => this.#steps.result?.() as R);
      this.#ended.resolve();
    };
    try {
      const work = step();
      if (isThenable(work)) return void Promise.resolve(work).catch(this.#onError).then(settle);
    } catch (error) {
      this.#onError(error);
    }
    settle();
  }
}
