import { errorMonitor, EventEmitter } from 'node:events';
import { Readable, Transform, Writable } from 'node:stream';
import { Call } from '../../core/recording/call.js';
import { MeasuredMethod } from '../../decorators/measured-method.js';
import type { Method } from '../../platform/method.js';
import type { StreamStage } from './stream-stages.js';

/** A Transform's `_write` also waits for room downstream, which is not its own work. */
const TRANSFORM_METHODS = ['_transform', '_flush', '_destroy'];
const WRITABLE_METHODS = ['_write', '_writev', '_final', '_destroy'];

/** Node's own `_write` only hands its chunk to `_writev`, or throws. */
const DEFAULT_WRITE: unknown = Reflect.get(Writable.prototype, '_write');
const READABLE_PUSH: unknown = Reflect.get(Readable.prototype, 'push');
const TRANSFORM_WRITE: unknown = Reflect.get(Transform.prototype, '_write');

/** Node compares a Transform's `_final` with this one, and flushes the stream a second time if they differ. */
const TRANSFORM_FINAL: unknown = Reflect.get(Transform.prototype, '_final');

/** Whether a stream that ends with this has failed. Leaving a `for await` loop early gives an abort that has no cause. */
export function isFailure(error: unknown): boolean {
  return Boolean(error) && !(error instanceof Error && error.name === 'AbortError' && !('cause' in error));
}

/** Times the methods in which one stream does its work, from each call until its callback. */
export class TimedStream {
  readonly #stream: Record<string, unknown>;
  readonly #stage: StreamStage;
  readonly #keys: readonly string[];
  /** What each method was when it was last looked at. */
  readonly #seen: unknown[] = [];
  /** Node gives a stream one piece of work at a time, so a call during another is the stream calling itself. */
  #call: Call | undefined = undefined;
  /** The items of that call. */
  #items = 0;
  #hasFailedItems = false;
  /** The program has called `instrument` on the stream after its first write. */
  #measuredByProgram = false;

  constructor(stream: Writable, stage: StreamStage) {
    this.#stream = stream as unknown as Record<string, unknown>;
    this.#stage = stage;
    this.#keys = this.#stream._write === TRANSFORM_WRITE ? TRANSFORM_METHODS : WRITABLE_METHODS;
    // Unlike a listener for 'error', this one leaves an error that nobody handles to end the program.
    EventEmitter.prototype.on.call(stream, errorMonitor, (error: unknown) => {
      if (isFailure(error)) this.#fail(error);
    });
    if (this.#stream.push === READABLE_PUSH && !Object.hasOwn(stream, 'push')) this.#leaveOutListeners();
  }

  /** Wraps the methods that are not wrapped yet. A parser may swap its `_transform` as it goes. */
  wrapMethods(): void {
    const stream = this.#stream;
    this.#keys.forEach((key, index) => {
      const method = stream[key];
      if (method === this.#seen[index]) return;
      if (typeof method === 'function' && MeasuredMethod.behind(method)) this.#measuredByProgram = true;
      else if (typeof method === 'function' && method !== DEFAULT_WRITE && method !== TRANSFORM_FINAL) {
        const own = Reflect.getOwnPropertyDescriptor(stream, key);
        const value = this.#wrap(key, method as Method, own !== undefined);
        // An inherited method becomes an own one that no list of keys shows.
        if (own === undefined) Reflect.defineProperty(stream, key, { value, writable: true, configurable: true });
        else if ('value' in own) Reflect.defineProperty(stream, key, { value });
      }
      this.#seen[index] = stream[key];
    });
  }

  /** A flowing stream's `push` runs its 'data' listeners there and then. Their time is not the stream's own. */
  #leaveOutListeners(): void {
    const prototype = Reflect.getPrototypeOf(this.#stream) as { push: Method };
    const callInProgress = (): Call | undefined => (this.#call?.ended === false ? this.#call : undefined);
    const value = function push(this: unknown, chunk: unknown, encoding: unknown): unknown {
      const work = prototype.push.bind(this, chunk, encoding);
      const call = callInProgress();
      return call === undefined ? work() : call.outside(work);
    };
    Reflect.defineProperty(this.#stream, 'push', { value, writable: true, configurable: true });
  }

  #wrap(key: string, method: Method, isOwn: boolean): Method {
    const prototype = Reflect.getPrototypeOf(this.#stream) as Record<string, Method>;
    const begin = (self: unknown, args: unknown[]): Call | undefined =>
      self === this.#stream ? this.#begin(key, args) : undefined;
    const fail = (): void => {
      this.#fail(undefined);
    };
    const wrapper = function (this: unknown, ...args: unknown[]): unknown {
      const current = isOwn ? method : (prototype[key] ?? method);
      const call = begin(this, args);
      let returned = false;
      // With no `catch`, so that an uncaught error is still shown at the program's own line.
      try {
        const result = current.apply(this, args);
        returned = true;
        return result;
      } finally {
        call?.leave(undefined);
        if (!returned && call?.ended === false) fail();
      }
    };
    return Object.defineProperties(wrapper, { name: { value: method.name }, length: { value: method.length } });
  }

  /** Begins a call if this is a new piece of work, and replaces the callback in `args` with one that ends it. */
  #begin(key: string, args: unknown[]): Call | undefined {
    if (key === '_destroy') {
      // The work in progress may never call back, as when zlib meets bad data.
      if (isFailure(args[0])) this.#fail(args[0]);
      else this.#call?.succeed();
      return undefined;
    }
    const done = args.at(-1);
    if (this.#call?.ended === false || this.#measuredByProgram || typeof done !== 'function') return undefined;
    const { probe } = this.#stage.binding;
    this.#items = this.#itemsIn(key, args);
    const call = (this.#call = Call.begin(probe, this.#items, probe.options.fixedSeries));
    const finish = (error: unknown): void => {
      if (error) this.#fail(error);
      else call.succeed();
      // Before Node starts on the next chunk in its buffer.
      this.wrapMethods();
    };
    args[args.length - 1] = function (this: unknown, ...results: unknown[]): unknown {
      finish(results[0]);
      return call.outside((done as Method).bind(this, ...results));
    };
    call.enter();
    return call;
  }

  /** Fails the work in progress. An error in `_flush`, say, or between two chunks, has no items, so it counts as one. */
  #fail(error: unknown): void {
    if (this.#call?.ended === false) {
      this.#hasFailedItems ||= this.#items > 0;
      this.#call.fail(error);
    }
    if (!this.#hasFailedItems) this.#stage.binding.probe.trace?.count(1, true);
    this.#hasFailedItems = true;
  }

  #itemsIn(key: string, [chunk, encoding]: unknown[]): number {
    if (key === '_flush' || key === '_final') return 0;
    if (key !== '_writev' || !Array.isArray(chunk)) return this.#sizeOf(chunk, encoding);
    const writes = chunk as { chunk?: unknown; encoding?: unknown }[];
    return writes.reduce((sum, write) => sum + this.#sizeOf(write.chunk, write.encoding), 0);
  }

  #sizeOf(chunk: unknown, encoding: unknown): number {
    if (!this.#stage.countsBytes) return 1;
    if (typeof chunk === 'string') return Buffer.byteLength(chunk, encoding as BufferEncoding);
    return ArrayBuffer.isView(chunk) ? chunk.byteLength : 0;
  }
}
