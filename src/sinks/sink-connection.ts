import { isThenable } from '../platform/value-tests.js';
import { checkValue } from '../validation/check-options.js';
import { closeSink } from './close-sink.js';
import { deferred } from './deferred.js';
import { lateErrorWarner } from './late-error-warner.js';
import type { Destination } from './result-sink.js';
import type { Sink } from './sink.js';
import { A_SINK, SinkState, sinkStates } from './sink-state.js';

/** Throws unless the value is a sink that is free to take a source. */
export function checkSink(where: string, name: string, sink: Sink<never>): void {
  checkValue(where, name, sink, A_SINK);
  if (sinkStates.get(sink)?.used === true) {
    throw new TypeError(`${where}: ${name} is already in use or closed. Make a new sink for each source`);
  }
}

/** How `runWith` or a composed sink drives one sink. Errors are recorded in `state`, and never thrown. */
export class SinkConnection<T, R> {
  readonly state: SinkState<R>;
  #pending: Promise<void> | undefined = undefined;
  readonly #sink: Sink<T>;
  readonly #warn: ReturnType<typeof lateErrorWarner>;
  #sending = false;
  #closing: Promise<void> | undefined = undefined;

  constructor(where: string, sink: Destination<T, R>) {
    this.#sink = sink;
    this.#warn = lateErrorWarner(where);
    this.state = (sinkStates.get(sink) ?? new SinkState()) as SinkState<R>;
    this.state.markUsed();
  }

  /** Resolves when the sink's current `send` has succeeded or failed. */
  get pending(): Promise<void> | undefined {
    return this.#pending;
  }

  /** Sends an element, unless the sink is done. Gives `pending`. */
  send(item: T): Promise<void> | undefined {
    if (this.state.done) return undefined;
    this.#sending = true;
    try {
      const work = this.#sink.send(item);
      if (isThenable(work)) this.#pending = Promise.resolve(work).then(this.#sent, this.#onError);
    } catch (error) {
      this.#onError(error);
    }
    this.#sending = false;
    return this.#pending;
  }

  /** Closes the sink, once. When this resolves, the final reports are written. */
  close(): Promise<void> {
    return (this.#closing ??= this.#close());
  }

  /** Tells the sink of a failure, and closes it. */
  abort(error: unknown): Promise<void> {
    this.state.fail(error);
    return this.close();
  }

  readonly #sent = (): void => {
    this.#pending = undefined;
  };

  readonly #onError = (error: unknown): void => {
    const { state } = this;
    this.#pending = undefined;
    if (state.failure !== undefined || state.settled) this.#warn(error, state.failure);
    else state.fail(error);
  };

  async #close(): Promise<void> {
    const { state } = this;
    // A sink often ends inside its own `send`. The sinks that measure it must see that call end before they report.
    if (this.#sending) await Promise.resolve();
    if (this.#pending !== undefined) {
      const givenUp = deferred();
      state.onDone(() => {
        if (state.failure !== undefined && !state.interruptible) givenUp.resolve();
      });
      await Promise.race([this.#pending, givenUp.promise]);
    }
    await closeSink(this.#sink, this.#sink, (failure) => {
      if (failure) this.#onError(failure.error);
    });
    // A user's sink does not update the state, and neither does a subclass whose `close` skips `super.close()`.
    state.stop();
    if (!state.interruptible) state.settle();
  }
}
