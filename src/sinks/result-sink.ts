import type { Sink } from './sink.js';

/** Any sink, with the type of its result. A sink of your own has none, whatever members it has. */
export interface Destination<T, R> extends Sink<T> {
  /** Only for the compiler. A string key, because each copy of the package would declare a symbol of its own. */
  readonly '~result'?: { readonly type: R };
}

/** A sink that gives a result, can need no more, and can be told that its source failed. It serves one source. */
export interface ResultSink<T, R> extends Destination<T, R>, AsyncDisposable {
  /** Settles when the sink has ended and let go of what it held. Leaving it unread is no unhandled rejection. */
  readonly result: Promise<R>;
  /** The sink takes no more: it has what it needs, has failed or is closed. */
  readonly done: boolean;
  /** Says that the source is complete. It throws a failure of the sink's own that no `send` has thrown. */
  close(): void | Promise<void>;
  /** Says that the source failed, and closes the sink. `result` rejects with the error. */
  fail(error: unknown): void | Promise<void>;
}
