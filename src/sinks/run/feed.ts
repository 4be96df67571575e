import type { Failure } from '../sink-state.js';

/** Where a source's elements go. None of its members throws or rejects. */
export interface Intake<T> {
  /** Whether more elements are wanted. */
  readonly isOpen: () => boolean;
  /** Gives a promise if the next element must wait. */
  readonly send: (item: T) => Promise<void> | undefined;
  readonly complete: () => void;
  readonly fail: (error: unknown) => void;
  /** Resolves when the sink has closed, however the run ended. */
  readonly sinkClosed: Promise<void>;
}

/** Reads one kind of source into an intake. An error from either method fails the run. */
export interface Feed {
  /** Passes elements on for as long as the intake is open. */
  start(): unknown;
  /** Releases the source, and cancels it if it has not ended. It runs once, at every ending. */
  release(failure: Failure | undefined): unknown;
}
