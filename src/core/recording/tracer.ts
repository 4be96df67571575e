import type { Stage } from '../stages/stage.js';

/** Follows which call happens inside which. A registry has one only while a profile is running. */
export interface Tracer {
  follow(source: TraceSource): Trace;
}

/** One place in the user's code, and the stages that its items and its durations go to. A `Probe` is one. */
export interface TraceSource {
  readonly stage: Stage;
  readonly throughput: Stage | undefined;
  readonly latency: Stage | undefined;
}

/** Hears what happens at one place in the user's code. No method throws. */
export interface Trace {
  /**
   * A call is about to be made from the current context. It starts active.
   * @param now the probe's reading of its clock, or NaN if it made none.
   */
  open(now: number): ProfiledCall;
  /** Items that belong to no call's end have finished. */
  count(items: number, failed: boolean): void;
  /** A duration that belongs to no call was measured. */
  time(ms: number): void;
  /** A stream that runs in the current context is followed from now on. */
  openStream(): ProfiledStream;
}

/** Says whose code is running. Neither method throws, but for what the user's own code throws through it. */
export interface Scope {
  /** Runs the call's own code, so that calls made from it, now or after an `await`, are found to be inside it. */
  inside<T>(work: () => T): T;
  /** Runs the caller's code that the call invokes, such as its callback or its subscriber. */
  outside<T>(work: () => T): T;
}

/** One call, as a tracer sees it. */
export interface ProfiledCall extends Scope {
  /** With `leave`, does what `inside` does and needs no closure. Only for a call that has just been opened. */
  enter(): void;
  /** The call's own code has given this result, or has thrown. */
  leave(result: unknown): void;
  /** The call stands still: a generator waits for its consumer, or a lazy result for its start. */
  suspend(): void;
  resume(): void;
  /** Gives the reading of the probe's clock that it made, so that the probe need not make another, or else NaN. */
  end(items: number, failed: boolean): number;
}

/** Where a monitor's stream stands at one moment. */
export interface StreamState {
  readonly phase: 'starved' | 'busy' | 'heldBack';
  /** The monitor has room for an element, so upstream is free to work on one. */
  readonly open: boolean;
  /** Downstream has room for an element. */
  readonly wanted: boolean;
  /** The flow has taken an input since its last output, so it may be at work although it seems starved. */
  readonly inDoubt: boolean;
}

/** One stream through a monitor, as a tracer sees it. The call in its scope is the work of the monitor's flow. */
export interface ProfiledStream extends Scope {
  /** `wasBusy` says that the time in doubt has turned out to be work. */
  change(state: StreamState, wasBusy: boolean): void;
  /** An element enters. */
  took(): void;
  /** Another monitor is just upstream: for `certain`, or going by the order in which elements first came. */
  fedBy(stage: Stage, certain: boolean): void;
  end(): void;
}
