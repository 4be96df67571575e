import { Duplex } from 'node:stream';
import type { FlowWatch } from '../flow-watch.js';
import { MONITOR_BUFFERING } from './buffering.js';
import { observeDuplex } from './observe-duplex.js';
import { followPipes } from './piped-monitors.js';

type Done = (error?: Error | null) => void;

/**
 * Stands in a pipeline for the Duplex that it times. The flow cannot be the monitor itself, because many streams
 * have a `state` of their own.
 */
export class TimedDuplex extends Duplex {
  readonly #flow: Duplex;
  readonly #watch: FlowWatch;
  #reading = false;
  #afterDrain: Done | undefined;
  /** Someone has given `write` a callback, which must not hear of success before the flow has had the chunk. */
  #acknowledges = false;

  constructor(flow: Duplex, watch: FlowWatch) {
    super(MONITOR_BUFFERING);
    this.#flow = flow;
    this.#watch = watch;
    observeDuplex(flow, watch);
    followPipes(this, watch.neighbours);
    this.once('end', () => {
      watch.complete();
    });
    flow.on('error', (error) => this.destroy(error));
    flow.on('end', () => {
      // From here on, only downstream keeps the stream from ending.
      watch.pressure?.setWanted(false);
      this.push(null);
    });
    flow.on('close', () => {
      this.#flowClosed();
    });
    flow.on('drain', () => {
      const done = this.#afterDrain;
      this.#afterDrain = undefined;
      if (done === undefined) return;
      watch.pressure?.setRoom(true);
      watch.outside(done);
    });
    if (flow.destroyed) this.destroy(flow.errored ?? undefined);
  }

  override write(chunk: unknown, encoding?: BufferEncoding | Done, done?: Done): boolean {
    if (typeof (done ?? encoding) === 'function') this.#acknowledges = true;
    return super.write(chunk, encoding as BufferEncoding, done);
  }

  override _write(chunk: unknown, encoding: BufferEncoding, done: Done): void {
    let hasRoom: boolean;
    this.#watch.pressure?.setRoom(false);
    try {
      if (this.#acknowledges) {
        this.#flow.write(chunk, encoding, (error) => {
          this.#watch.pressure?.setRoom(true);
          this.#watch.outside(done.bind(undefined, error));
        });
        return;
      }
      hasRoom = this.#flow.write(chunk, encoding);
    } catch (error) {
      done(error as Error);
      return;
    }
    this.#watch.pressure?.setRoom(hasRoom);
    if (hasRoom) done();
    else this.#afterDrain = done;
  }

  override _final(done: Done): void {
    this.#watch.pressure?.setRoom(false);
    this.#watch.pressure?.inputsEnded();
    if (this.#flow.writableFinished) done();
    else this.#flow.once('finish', done).end();
  }

  override _read(): void {
    this.#watch.wanted();
    // Not before now: a 'data' listener starts a stream flowing.
    if (!this.#reading) {
      this.#reading = true;
      this.#flow.on('data', (chunk) => {
        this.#watch.gave();
        const hasRoom = this.#watch.pressure ? this.#watch.outside(this.push.bind(this, chunk)) : this.push(chunk);
        if (hasRoom) this.#watch.wanted();
        else this.#flow.pause();
      });
    }
    this.#flow.resume();
  }

  override _destroy(error: Error | null, done: (error: Error | null) => void): void {
    if (error) this.#watch.fail();
    else this.#watch.cancel();
    const flow = this.#flow;
    // A flow that came to its end closes itself, or has chosen not to.
    if (error || !flow.readableEnded || !flow.writableFinished) flow.destroy(error ?? undefined);
    // The flow's own clean-up may take time, and may fail.
    const closed = (): void => {
      done(error ?? flow.errored ?? null);
    };
    if (isClosing(flow)) flow.once('close', closed);
    else closed();
  }

  /** Closes as early as the flow did, but not before the outputs that it finished giving have been read. */
  #flowClosed(): void {
    const flow = this.#flow;
    if (flow.readableEnded && flow.writableFinished && this.writableEnded) return;
    if (flow.readableEnded && !this.readableEnded) this.once('end', () => this.destroy());
    else this.destroy();
  }
}

/** Whether a stream is being destroyed, and will say when that is over. Older streams have no `closed`. */
function isClosing(flow: Duplex): boolean {
  const { closed, _writableState } = flow as { closed?: boolean; _writableState?: { emitClose?: boolean } };
  return flow.destroyed && closed === false && _writableState?.emitClose === true;
}
