import { isThenable } from '../platform/value-tests.js';
import '../platform/well-known-symbols.js';
import { type Deferred, deferred } from './deferred.js';
import { Fifo } from './fifo.js';
import { laterErrors } from './later-errors.js';
import type { ResultSink } from './result-sink.js';
import { SinkState, sinkStates } from './sink-state.js';

/** What makes one kind of sink. Any step may throw or give a promise. */
export interface Steps<T, R> {
  /** Takes one element. The next comes only when this one is dealt with. */
  send(item: T): unknown;
  /** Runs after the last `send`, unless there has been a failure. */
  close?(): unknown;
  /** Runs at once at a failure, even in the middle of `send` or `close`. */
  abort?(error: unknown): unknown;
  /** Runs after `close`. An error from here is in the result alone. */
  result?(): R | PromiseLike<R>;
}

/** What the steps may do at any time. */
export interface Controls {
  /** Ends the sink in good order, since it needs no more. */
  readonly stop: () => void;
  readonly fail: (error: unknown) => void;
  /** Says that the failure goes on to someone who reads from the sink. */
  readonly handOn: () => void;
}

/** The lifecycle of every ready-made sink: elements one at a time and in order, then one ending. */
export class ManagedSink<T, R> implements ResultSink<T, R> {
  declare readonly '~result'?: { readonly type: R };
  readonly #name: string;
  readonly #state = new SinkState<R>();
  readonly #steps: Steps<T, R>;
  readonly #warn: ReturnType<typeof laterErrors>;
  /** Elements from a sender who did not wait. */
  readonly #waiting = new Fifo<{ item: T; turn: Deferred }>();
  readonly #ended = deferred();
  /** The promise that the sender of the element in hand holds. */
  #turn: Deferred | undefined = undefined;
  #busy = false;
  #closed = false;
  #satisfied = false;
  #ending: 'close' | 'abort' | undefined = undefined;
  /** The failure is the sink's own, and neither `send` nor `close` has thrown it. */
  #untold = false;

  constructor(name: string, define: (controls: Controls) => Steps<T, R>) {
    const state = this.#state;
    this.#name = name;
    this.#warn = laterErrors(name);
    this.#steps = define({ stop: this.#stop, fail: this.#fault, handOn: () => (state.handedOn = true) });
    state.interruptible = true;
    sinkStates.set(this, state as SinkState<unknown>);
    state.watch(() => {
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
      const turn = deferred();
      this.#waiting.push({ item, turn });
      return turn.promise;
    }
    const pending = this.#take(item, undefined);
    if (pending !== undefined) return pending;
    this.#advance();
    this.#throwFailure();
  }

  close(): void | Promise<void> {
    this.#closed = this.#state.used = true;
    this.#state.stop();
    const tell = (): void => {
      if (this.#untold) this.#throwFailure();
    };
    if (!this.#state.settled) return this.#ended.promise.then(tell);
    tell();
  }

  fail(error: unknown): void | Promise<void> {
    this.#state.fail(error);
    return this.close();
  }

  async [Symbol.asyncDispose](): Promise<void> {
    await this.close();
  }

  readonly #stop = (): void => {
    this.#satisfied = true;
    this.#state.stop();
  };

  readonly #fault = (error: unknown): void => {
    const state = this.#state;
    if (state.failure !== undefined || state.settled) {
      this.#warn(error, state.failure);
      return;
    }
    this.#untold = true;
    state.fail(error);
  };

  #throwFailure(): void {
    if (this.#state.failure === undefined) return;
    this.#untold = false;
    throw this.#state.failure.error;
  }

  /** Gives a promise if the element is not yet dealt with. */
  #take(item: T, turn: Deferred | undefined): Promise<void> | undefined {
    this.#busy = true;
    this.#turn = turn;
    try {
      const work = this.#steps.send(item);
      if (isThenable(work)) return this.#follow(work);
    } catch (error) {
      this.#fault(error);
    }
    return undefined;
  }

  #follow(work: PromiseLike<unknown>): Promise<void> | undefined {
    Promise.resolve(work).then(() => {
      this.#advance();
    }, this.#fault);
    return this.#state.failure === undefined ? (this.#turn ??= deferred()).promise : undefined;
  }

  /** Lets the sender of the element in hand go on, and takes those that wait. */
  #advance(): void {
    this.#turn?.resolve();
    while (this.#waiting.size > 0) {
      const { item, turn } = this.#waiting.shift();
      if (!this.#satisfied && this.#take(item, turn) !== undefined) return;
      turn.resolve();
    }
    this.#turn = undefined;
    this.#busy = false;
    if (this.#state.done) this.#end();
  }

  #end(): void {
    const { failure } = this.#state;
    if (failure === undefined) {
      if (!this.#busy && this.#ending === undefined) this.#endBy('close', () => this.#steps.close?.());
    } else if (this.#ending !== 'abort') {
      const turns = [this.#turn ?? [], this.#waiting.drain().map(({ turn }) => turn)].flat();
      for (const turn of turns) turn.reject(failure.error);
      if (turns.length > 0) this.#untold = false;
      this.#endBy('abort', () => this.#steps.abort?.(failure.error));
    }
  }

  #endBy(ending: 'close' | 'abort', step: () => unknown): void {
    this.#ending = ending;
    const settle = (): void => {
      // An abort has overtaken the close, and the result waits for that.
      if (this.#ending !== ending) return;
      this.#state.settle(() => this.#steps.result?.() as R);
      this.#ended.resolve();
    };
    try {
      const work = step();
      if (isThenable(work)) return void Promise.resolve(work).catch(this.#fault).then(settle);
    } catch (error) {
      this.#fault(error);
    }
    settle();
  }
}
