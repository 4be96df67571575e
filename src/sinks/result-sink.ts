import type { Sink } from './sink.js';

/** Any sink, with the type of its result. A sink that you wrote has no result, even if it has a member of that name. */
export interface Destination<T, R> extends Sink<T> {
  /** Carries the result's type, and does not exist at run time. A symbol would differ between copies of the package. */
  readonly '~result'?: { readonly type: R };
}

/** A sink that produces a result, can stop early, and can be told that its source failed. Use each for one source. */
export interface ResultSink<T, R> extends Destination<T, R>, AsyncDisposable {
  /** Settles when the sink has ended and released its resources. It never causes an unhandled rejection. */
  readonly result: Promise<R>;
  /** True once the sink takes no more elements: it has what it needs, has failed or is closed. */
  readonly done: boolean;
  /** Call this when the source is complete. If the sink failed and no `send` has thrown the error, this throws it. */
  close(): void | Promise<void>;
  /** Call this when the source has failed. It closes the sink, and `result` rejects with the error. */
  fail(error: unknown): void | Promise<void>;
}
