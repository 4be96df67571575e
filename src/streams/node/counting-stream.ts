import { Buffer } from 'node:buffer';
import { Transform, type TransformCallback } from 'node:stream';
import type { ThroughputRecorder } from '../throughput-recorder.js';
import { monitoredStreams } from './monitored-streams.js';
import { followPipes } from './piped-monitors.js';
import { asyncIteratorWith } from './tap-iterator.js';

type Done = (error?: Error | null) => void;

/** Carries a `null` element through the stream's buffers, where `null` itself means the end. */
const NULL_ELEMENT = Symbol('null');

/**
 * The stream that `throughputMonitor` gives.
 *
 * Between a generator and a function, `pipeline` has no buffer: `null` is an element, and the function gets every
 * element that came before an error. To keep that so, the stream works in lockstep while a loop reads it and no stream
 * is piped into it: it lets the writer go on only when the loop asks for the next element.
 */
export class CountingStream extends Transform {
  readonly #recorder: ThroughputRecorder;
  #piped = false;
  #lockstep = false;
  #loopIsWaiting = false;
  #writerIsWaiting = false;

  constructor(recorder: ThroughputRecorder) {
    // Object mode carries bytes too, and is the only mode that leaves chunks as they are. The writable side has room
    // for two, because with one some versions of Node pause the source after every element.
    super({ objectMode: true, writableHighWaterMark: 2, readableHighWaterMark: 1 });
    this.#recorder = recorder;
    monitoredStreams.add(this);
    followPipes(this, recorder.neighbours);
    this.once('pipe', () => {
      this.#piped = true;
      this.#leaveLockstep();
    });
    // All has been written, so any further wait is for the reader.
    this.once('finish', () => recorder.backpressure?.setDownstreamReady(false));
    this.once('end', () => {
      recorder.complete();
    });
  }

  override write(chunk: unknown, encoding?: BufferEncoding | Done, done?: Done): boolean {
    // `pipeline` listens for 'drain' before it writes. Code that does not may be the reading loop itself, which cannot wait.
    if (!this.#lockstep || this.listenerCount('drain') === 0)
      return super.write(chunk, encoding as BufferEncoding, done);
    const hasRoom = super.write(chunk === null ? NULL_ELEMENT : chunk, encoding as BufferEncoding, done);
    // When the buffer is full, Node emits 'drain' itself.
    this.#writerIsWaiting = hasRoom;
    return false;
  }

  override read(size?: number): unknown {
    // Someone other than the loop is reading. Node itself calls `read(0)`, which takes nothing.
    if (this.#lockstep && !this.#loopIsWaiting && size !== 0) this.#leaveLockstep();
    return super.read(size);
  }

  override [Symbol.asyncIterator](): ReturnType<Transform[typeof Symbol.asyncIterator]> {
    const elements = super[Symbol.asyncIterator]() as AsyncGenerator;
    if (this.#piped) return elements as never;
    return asyncIteratorWith({
      next: async () => {
        this.#lockstep = !this.#piped;
        this.#loopIsWaiting = true;
        if (this.readableLength === 0) this.#resumeWriter();
        const result = await elements.next();
        this.#loopIsWaiting = false;
        return result.value === NULL_ELEMENT ? { done: false, value: null } : result;
      },
      return: (value) => elements.return(value),
      throw: (error) => elements.throw(error),
    }) as never;
  }

  override _transform(chunk: unknown, encoding: BufferEncoding | undefined, done: TransformCallback): void {
    const element = typeof chunk === 'string' ? withEncoding(chunk, encoding) : chunk;
    this.#recorder.pass(element === NULL_ELEMENT ? null : element);
    // Passing the element to `done` would drop one that is undefined.
    if (this.push(element)) this.#recorder.downstreamReady();
    done();
  }

  override _read(size: number): void {
    if (!this.#lockstep) this.#recorder.downstreamReady();
    super._read(size);
  }

  override _destroy(error: Error | null, done: (error: Error | null) => void): void {
    if (error) this.#recorder.fail();
    else this.#recorder.cancel();
    done(error);
  }

  #resumeWriter(): void {
    this.#recorder.downstreamReady();
    if (!this.#writerIsWaiting) return;
    this.#writerIsWaiting = false;
    if (!this.writableEnded && !this.destroyed) this.emit('drain');
  }

  #leaveLockstep(): void {
    if (this.#lockstep) this.#resumeWriter();
    this.#lockstep = false;
  }
}

/** An encoding cannot travel on with its string, so `write('ff', 'hex')` goes on as the bytes that it stands for. */
function withEncoding(text: string, encoding: string | undefined): string | Buffer {
  if (!encoding || encoding === 'utf8' || /^utf-?8$/i.test(encoding) || !Buffer.isEncoding(encoding)) return text;
  return Buffer.from(text, encoding);
}
