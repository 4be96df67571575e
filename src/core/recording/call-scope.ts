import type { Method } from '../../platform/method.js';

/** The OpenTelemetry span of one call. No method throws, but for what the user's own code throws through it. */
export interface CallScope {
  /** Calls a method with the span active. */
  apply(method: Method, self: unknown, args: readonly unknown[]): unknown;
  /** Runs more of the call's own code with the span active. */
  inside<T>(work: () => T): T;
  /** Runs the caller's code that the call invokes, in the context that the call was made in. */
  outside<T>(work: () => T): T;
  end(errorType: string | undefined): void;
}

/** Starts the spans of stages that have the `span` option. */
export interface SpanStarter {
  /** Gives undefined if the SDK fails. */
  startSpan(stageName: string, attributes: object | undefined): CallScope | undefined;
}
