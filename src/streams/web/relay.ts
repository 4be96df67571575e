import { isObject } from '../../platform/value-tests.js';
import type { StreamRecorder } from '../stream-recorder.js';

/** A longer delay overflows, and the timer fires at once. */
const MAX_TIMER_MS = 2 ** 31 - 1;

/** What `pipeThrough` takes: a `TransformStream`, or any other writable and readable that belong together. */
export interface StreamPair<In, Out> {
  readonly writable: WritableStream<In>;
  readonly readable: ReadableStream<Out>;
}

/** What a monitor does between a relay's two ends. */
export interface RelaySteps<In> {
  /** Takes an element. Unless it goes ahead of the reader, an output can be passed on at this time. */
  write(element: In, aheadOfReader: boolean): void | Promise<void>;
  /** Called when a write has to wait for the reader. Gives the longest wait in milliseconds, which has no limit otherwise. */
  beginStallWait?(): number;
  close(): void | Promise<void>;
  abort(reason: unknown): void | Promise<void>;
  /** Fetches one output from a flow. */
  pull?(): void;
  cancel?(reason: unknown): Promise<void>;
}

/**
 * A writable and a readable that let an element in only when an output can be passed on. It is not a `TransformStream`,
 * which on some engines never hears of a cancel or an abort.
 */
export class Relay<In, Out> {
  readonly pair: StreamPair<In, Out>;
  readonly #recorder: StreamRecorder;
  #input!: WritableStreamDefaultController;
  #output!: ReadableStreamDefaultController<Out>;
  #readerIsWaiting = false;
  #outputEnded = false;
  #inputFailure: { reason: unknown } | undefined;
  #outputFailure: { reason: unknown } | undefined;
  #resumeWrite: (() => void) | undefined;

  constructor(recorder: StreamRecorder, steps: RelaySteps<In>, strategy?: QueuingStrategy<In>) {
    this.#recorder = recorder;
    const writable = new WritableStream<In>(
      {
        start: (controller) => void (this.#input = controller),
        write: (element) => {
          // A flow may take a write before anyone reads, and callers wait for that, so one output is fetched early.
          if (steps.pull && !this.#outputEnded && !this.#holdsOutput) this.#requestOutput(steps);
          if (this.#readerIsWaiting) return steps.write(element, false);
          return this.#waitForReader(steps).then((timedOut) => steps.write(element, timedOut));
        },
        close: () => steps.close(),
        abort: (reason: unknown) => {
          recorder.fail();
          return steps.abort(reason);
        },
      },
      strategy,
    );
    const readable = new ReadableStream<Out>(
      {
        start: (controller) => void (this.#output = controller),
        pull: () => {
          recorder.downstreamReady();
          if (this.#outputFailure) this.#output.error(this.#outputFailure.reason);
          else this.#requestOutput(steps);
        },
        cancel: (reason: unknown) => {
          this.#outputEnded = true;
          // A pipe reports its sink's error, or an abort, only as the reason for the cancel.
          if (isObject(reason) && 'message' in reason) recorder.fail();
          else recorder.cancel();
          this.failInput(reason);
          return steps.cancel?.(reason);
        },
      },
      { highWaterMark: 0 },
    );
    this.pair = { writable, readable };
  }

  /** Passes an output on. */
  enqueue(element: Out): void {
    this.#readerIsWaiting = false;
    if (!this.#outputEnded) this.#output.enqueue(element);
  }

  complete(): void {
    this.#recorder.complete();
    if (!this.#outputEnded) this.#output.close();
    this.#outputEnded = true;
    this.#resumeWrite?.();
  }

  /** Fails both ends. */
  fail(reason: unknown): void {
    this.#recorder.fail();
    this.#outputEnded = true;
    this.#outputFailure ??= { reason };
    // An error empties the queue, so it waits until an output that was fetched early has been read.
    if (!this.#holdsOutput) this.#output.error(reason);
    this.failInput(reason);
  }

  /** Fails the writable end, which makes a pipe cancel its source. */
  failInput(reason: unknown): void {
    this.#inputFailure ??= { reason };
    this.#input.error(reason);
    this.#resumeWrite?.();
  }

  get #holdsOutput(): boolean {
    return (this.#output.desiredSize ?? 0) < 0;
  }

  #requestOutput(steps: RelaySteps<In>): void {
    if (this.#readerIsWaiting) return;
    this.#readerIsWaiting = true;
    steps.pull?.();
    this.#resumeWrite?.();
  }

  /** Waits for the reader to ask for an element, unless the output has ended. Gives whether the time ran out first. */
  async #waitForReader(steps: RelaySteps<In>): Promise<boolean> {
    let timedOut = false;
    if (!this.#outputEnded) {
      const maxWaitMs = steps.beginStallWait?.() ?? Infinity;
      timedOut = maxWaitMs === 0 || (await this.#resumedOrTimedOut(maxWaitMs));
    }
    this.#resumeWrite = undefined;
    if (this.#inputFailure) throw this.#inputFailure.reason;
    return timedOut;
  }

  #resumedOrTimedOut(maxWaitMs: number): Promise<boolean> {
    return new Promise((resolve) => {
      const timer = maxWaitMs === Infinity ? undefined : setTimeout(resolve, Math.min(maxWaitMs, MAX_TIMER_MS), true);
      this.#resumeWrite = (): void => {
        clearTimeout(timer);
        resolve(false);
      };
    });
  }
}
