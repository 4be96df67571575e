import { monotonicClock } from '../../platform/clock.js';
import type { LatencyRecorder } from '../latency-recorder.js';
import type { MonitorCore } from '../monitor-core.js';
import { warnOfUnreadOutputs } from '../pairing-warnings.js';
import type { PendingInput } from '../pending-inputs.js';
import { Relay, type RelaySteps, type StreamPair } from './relay.js';

/** A writable's high-water mark above this is taken for a number of bytes. The stream does not tell its unit. */
const MAX_COUNTED_HIGH_WATER_MARK = 1024;

/**
 * Times a Web flow. Web Streams do not show when a flow starts on an input or enqueues an output. Both are known if the
 * flow gets an input only while a read is waiting for it, so writes are held back for a reader that is behind.
 *
 * A program may also count on the flow's own queue, and read only after its writes have resolved. So a write waits
 * at most twice as long as the reader has ever taken. Then it goes ahead, and the flow decides whether it has room.
 */
export class TimedPair<In, Out> implements RelaySteps<In> {
  readonly pair: StreamPair<In, Out>;
  readonly #relay: Relay<In, Out>;
  readonly #recorder: LatencyRecorder;
  readonly #monitor: MonitorCore;
  readonly #writer: WritableStreamDefaultWriter<In>;
  readonly #reader: ReadableStreamDefaultReader<Out>;
  #pendingRead: Promise<void> | undefined;
  /** When the current write began to wait for the reader. */
  #waitingSince: number | undefined;
  #longestWaitMs = 0;
  /** The input that went ahead of the reader, until the flow has finished with it or the reader comes. */
  #earlyInput: PendingInput | undefined;
  /** Since the last read, the flow has accepted an input that went ahead. It has a queue, and may have room for more. */
  #fillingQueue = false;
  /** So far the flow has given an output before each write resolved, as a `transform` that awaits its work does. */
  #outputsWithinWrite = true;

  constructor(flow: StreamPair<In, Out>, recorder: LatencyRecorder, monitor: MonitorCore) {
    this.#recorder = recorder;
    this.#monitor = monitor;
    this.#writer = flow.writable.getWriter();
    this.#reader = flow.readable.getReader();
    this.#relay = new Relay(recorder, this, strategyLike(this.#writer));
    this.pair = this.#relay.pair;
    // A stream can say that it has closed just before it hands over its last element.
    this.#reader.closed.then(async () => {
      await this.#pendingRead;
      this.#relay.complete();
    }, this.#fail);
    this.#writer.closed.catch((reason: unknown) => {
      this.#relay.failInput(reason);
    });
  }

  beginStallWait(): number {
    this.#waitingSince = monotonicClock();
    return this.#fillingQueue ? 0 : 2 * this.#longestWaitMs;
  }

  write(element: In, aheadOfReader: boolean): Promise<void> {
    const recorder = this.#recorder;
    const readAtStart = this.#pendingRead;
    const input = recorder.beginInput(element);
    // The reader may have come just as the wait ran out.
    if (aheadOfReader && this.#waitingSince !== undefined) {
      this.#earlyInput = input;
      // For a profile, a flow whose reader is behind is held back, not busy.
      recorder.backpressure?.inputDone();
    }
    const written = recorder.inside(() => this.#writer.write(element));
    written.then(
      () => {
        if (readAtStart !== undefined && readAtStart === this.#pendingRead) this.#outputsWithinWrite = false;
        this.#written(input);
      },
      () => recorder.backpressure?.inputDone(),
    );
    return written;
  }

  close(): Promise<void> {
    this.#recorder.backpressure?.inputsEnded();
    return this.#recorder.inside(() => this.#writer.close());
  }

  abort(reason: unknown): Promise<void> {
    return this.#writer.abort(reason);
  }

  pull(): void {
    if (this.#waitingSince !== undefined) {
      this.#longestWaitMs = Math.max(this.#longestWaitMs, monotonicClock() - this.#waitingSince);
    }
    // An input that went ahead and is still not done is taken to have waited for this read.
    if (this.#earlyInput !== undefined) {
      this.#recorder.restart(this.#earlyInput);
      this.#recorder.backpressure?.inputBegan();
    }
    this.#waitingSince = this.#earlyInput = undefined;
    this.#fillingQueue = false;
    this.#pendingRead = this.#reader.read().then((result) => {
      this.#pendingRead = undefined;
      if (result.done) return;
      this.#recorder.outputReadyAndSent(result.value);
      this.#relay.enqueue(result.value);
    }, this.#fail);
  }

  cancel(reason: unknown): Promise<void> {
    return this.#reader.cancel(reason);
  }

  #written(input: PendingInput | undefined): void {
    this.#recorder.backpressure?.inputDone();
    this.#fillingQueue = this.#waitingSince !== undefined;
    this.#waitingSince = this.#earlyInput = undefined;
    if (input === undefined || this.#pendingRead !== undefined) return;
    if (this.#outputsWithinWrite) this.#recorder.stopClock(input);
    else if (this.#fillingQueue && this.#monitor.state === 'running') warnOfUnreadOutputs(this.#monitor.probe.stage);
  }

  readonly #fail = (reason: unknown): void => {
    this.#relay.fail(reason);
  };
}

/** Gives the monitor's writable the room that the flow's has, for writers that wait for `ready`. */
function strategyLike(writer: WritableStreamDefaultWriter<never>): QueuingStrategy {
  const highWaterMark = Math.max(1, writer.desiredSize ?? 1);
  if (highWaterMark <= MAX_COUNTED_HIGH_WATER_MARK) return { highWaterMark };
  return { highWaterMark, size: (element) => (ArrayBuffer.isView(element) ? element.byteLength : 1) };
}
