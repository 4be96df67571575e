import { Duplex } from 'node:stream';
import { hasMethods } from '../../platform/value-tests.js';
import type { LatencyRecorder } from '../latency-recorder.js';
import { monitoredStreams } from './monitored-streams.js';
import { observeDuplex } from './observe-duplex.js';
import { followPipes } from './piped-monitors.js';
import { willEmitClose } from '../../sinks/will-emit-close.js';

type Done = (error?: Error | null) => void;

/** The monitor has no write buffer of its own, so these describe the flow's. */
const WRITE_BUFFER_PROPERTIES = [
  'writableCorked',
  'writableHighWaterMark',
  'writableLength',
  'writableNeedDrain',
] as const;

/**
 * Takes the place of the Duplex that it times. The flow cannot be the monitor itself, because many streams have a
 * `state` of their own. Writes go straight to the flow, so its batches, callbacks and back-pressure stay as they are.
 */
export class TimedDuplex extends Duplex {
  readonly #flow: Duplex;
  readonly #recorder: LatencyRecorder;
  #reading = false;
  // Streams from other libraries have no `readableEnded` or `writableFinished`, so their events are noted here.
  #flowEnded: boolean;
  #flowFinished: boolean;

  constructor(flow: Duplex, recorder: LatencyRecorder) {
    // Object mode carries bytes too, and is the only mode that leaves chunks as they are.
    super({ objectMode: true, readableHighWaterMark: 1 });
    this.#flow = flow;
    this.#recorder = recorder;
    this.#flowEnded = flow.readableEnded;
    this.#flowFinished = flow.writableFinished;
    monitoredStreams.add(this).add(flow);
    observeDuplex(flow, recorder);
    followPipes(this, recorder.neighbours);
    this.once('end', () => {
      recorder.complete();
    });
    flow.on('error', (error) => this.destroy(error));
    flow.on('finish', () => (this.#flowFinished = true));
    flow.on('end', () => {
      this.#flowEnded = true;
      // The flow has finished, so any further wait is for the reader.
      recorder.backpressure?.setDownstreamReady(false);
      this.push(null);
    });
    flow.on('close', () => {
      this.#flowClosed();
    });
    flow.on('drain', () => {
      recorder.backpressure?.setHasRoom(true);
      recorder.outside(() => this.emit('drain'));
    });
    if (flow.destroyed) this.destroy(flow.errored ?? undefined);
  }

  static {
    for (const name of WRITE_BUFFER_PROPERTIES) {
      Object.defineProperty(this.prototype, name, {
        configurable: true,
        get(this: TimedDuplex) {
          return this.#flow[name];
        },
      });
    }
  }

  override write(chunk: unknown, encoding?: BufferEncoding | Done, done?: Done): boolean {
    // Node's own `write` gives the usual errors for these.
    if (this.writableEnded || this.destroyed || chunk === null)
      return super.write(chunk, encoding as BufferEncoding, done);
    if (typeof encoding === 'function') return this.#forward(chunk, undefined, encoding);
    return this.#forward(chunk, encoding, done);
  }

  override end(chunk?: unknown, encoding?: BufferEncoding | (() => void), done?: () => void): this {
    if (typeof chunk === 'function' || chunk === undefined || chunk === null || this.writableEnded || this.destroyed) {
      return super.end(chunk, encoding as BufferEncoding, done);
    }
    if (typeof encoding === 'function') return this.end(chunk, undefined, encoding);
    this.#forward(chunk, encoding, undefined);
    return super.end(done);
  }

  override cork(): void {
    if (hasMethods(this.#flow, 'cork')) this.#flow.cork();
  }

  override uncork(): void {
    if (hasMethods(this.#flow, 'uncork')) this.#flow.uncork();
  }

  override setDefaultEncoding(encoding: BufferEncoding): this {
    this.#flow.setDefaultEncoding(encoding);
    return this;
  }

  /** Only for code that calls `Writable.prototype.write` on the monitor, and so gets past `write`. */
  override _write(chunk: unknown, encoding: BufferEncoding, done: Done): void {
    this.#forward(chunk, encoding, done);
  }

  override _final(done: Done): void {
    this.#recorder.backpressure?.setHasRoom(false);
    this.#recorder.backpressure?.inputsEnded();
    if (this.#flowFinished) done();
    else this.#flow.once('finish', done).end();
  }

  override _read(): void {
    this.#recorder.downstreamReady();
    // The listener is added only now, because it starts the flow flowing.
    if (!this.#reading) {
      this.#reading = true;
      this.#flow.on('data', (chunk) => {
        this.#recorder.outputSent();
        const hasRoom = this.#recorder.backpressure
          ? this.#recorder.outside(this.push.bind(this, chunk))
          : this.push(chunk);
        if (hasRoom) this.#recorder.downstreamReady();
        else this.#flow.pause();
      });
    }
    this.#flow.resume();
  }

  override _destroy(error: Error | null, done: (error: Error | null) => void): void {
    if (error) this.#recorder.fail();
    else this.#recorder.cancel();
    const flow = this.#flow;
    // A flow that ended normally destroys itself, unless its `autoDestroy` is off.
    if (error || !this.#flowEnded || !this.#flowFinished) flow.destroy(error ?? undefined);
    // The flow's own clean-up may take time, and may fail.
    const closed = (): void => {
      done(error ?? flow.errored ?? null);
    };
    if (flow.destroyed && willEmitClose(flow)) flow.once('close', closed);
    else closed();
  }

  #forward(chunk: unknown, encoding: BufferEncoding | undefined, done: Done | undefined): boolean {
    const recorder = this.#recorder;
    const flow: { write(chunk: unknown, encoding?: BufferEncoding, done?: Done): boolean } = this.#flow;
    const callback = done && recorder.backpressure ? outsideFlow(recorder, done) : done;
    // streamx's `write` takes no callback.
    const dropsCallback = flow.write.length === 1;
    recorder.backpressure?.setHasRoom(false);
    try {
      const hasRoom = flow.write(chunk, encoding, callback);
      if (callback && dropsCallback) process.nextTick(callback);
      recorder.backpressure?.setHasRoom(hasRoom);
      return hasRoom;
    } catch (error) {
      // A pipe does not catch what `write` throws, as for an object that is given to a stream of bytes.
      if (done) process.nextTick(done, error);
      this.destroy(error as Error);
      return false;
    }
  }

  /** Destroys the monitor when the flow closes early. If the flow's output was complete, that is read first. */
  #flowClosed(): void {
    if (this.#flowEnded && this.#flowFinished && this.writableEnded) return;
    if (this.#flowEnded && !this.readableEnded) this.once('end', () => this.destroy());
    else this.destroy();
  }
}

/** A write's callback is the writer's code, so a profile must not charge it to the flow. */
function outsideFlow(recorder: LatencyRecorder, done: Done): Done {
  return (error): void => {
    recorder.outside(done.bind(undefined, error));
  };
}
