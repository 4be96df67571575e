import type { Stage } from './stage.js';

/** Follows which call happens inside which. A registry has one only while a profile is running. */
export interface Tracer {
  /** A call to the stage is about to be made from the current context. The span starts active. */
  open(stage: Stage): Span;
}

/** One call, as a tracer sees it. No method throws, but for what the user's own code throws through it. */
export interface Span {
  /** Runs the call's own code, so that calls made from it, now or after an `await`, are found to be inside it. */
  inside<T>(work: () => T): T;
  /** Runs the caller's code that the call invokes, such as its callback or its subscriber. */
  outside<T>(work: () => T): T;
  /** The call stands still: a generator waits for its consumer, or a lazy result for its start. */
  suspend(): void;
  resume(): void;
  end(): void;
}
