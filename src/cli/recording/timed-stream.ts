import { Transform, Writable } from 'node:stream';
import { MeasuredMethod } from '../../decorators/measured-method.js';
import type { Method } from '../../platform/method.js';
import type { StreamTimer } from './stream-stages.js';

/** A Transform's `_write` also waits for room downstream, which is not its own work. */
const TRANSFORM_METHODS = ['_transform', '_flush'];
const WRITABLE_METHODS = ['_write', '_writev', '_final'];

/** Node's own `_write` only hands its chunk to `_writev`, or throws. */
const DEFAULT_WRITE: unknown = Reflect.get(Writable.prototype, '_write');
const TRANSFORM_WRITE: unknown = Reflect.get(Transform.prototype, '_write');

/** Times the methods in which one stream does its work, from each call until its callback. */
export class TimedStream {
  readonly #stream: Record<string, unknown>;
  readonly #timer: StreamTimer;
  readonly #keys: readonly string[];
  /** What each method was when it was last looked at. */
  readonly #seen: unknown[] = [];
  /** Node gives a stream one piece of work at a time, so a call during another is the stream calling itself. */
  #working = false;
  /** The program has called `instrument` on the stream after its first write. */
  #measuredByProgram = false;

  constructor(stream: Writable, timer: StreamTimer) {
    this.#stream = stream as unknown as Record<string, unknown>;
    this.#timer = timer;
    this.#keys = this.#stream._write === TRANSFORM_WRITE ? TRANSFORM_METHODS : WRITABLE_METHODS;
  }

  /** Wraps the methods that are not wrapped yet. A parser may swap its `_transform` as it goes. */
  wrapMethods(): void {
    const stream = this.#stream;
    this.#keys.forEach((key, index) => {
      const method = stream[key];
      if (method === this.#seen[index]) return;
      if (typeof method === 'function' && MeasuredMethod.behind(method)) this.#measuredByProgram = true;
      else if (typeof method === 'function' && method !== DEFAULT_WRITE) {
        const own = Reflect.getOwnPropertyDescriptor(stream, key);
        const value = this.#wrap(key, method as Method, own !== undefined);
        // An inherited method becomes an own one that no list of keys shows.
        if (own === undefined) Reflect.defineProperty(stream, key, { value, writable: true, configurable: true });
        else if ('value' in own) Reflect.defineProperty(stream, key, { value });
      }
      this.#seen[index] = stream[key];
    });
  }

  #wrap(key: string, method: Method, isOwn: boolean): Method {
    const prototype = Reflect.getPrototypeOf(this.#stream) as Record<string, Method>;
    const call = (self: unknown, args: unknown[]): unknown => {
      const current = isOwn ? method : (prototype[key] ?? method);
      const isWork = !this.#working && self === this.#stream && typeof args.at(-1) === 'function';
      if (!isWork || this.#measuredByProgram) return current.apply(self, args);
      return this.#time(current, args, this.#itemsIn(key, args));
    };
    const wrapper = function (this: unknown, ...args: unknown[]): unknown {
      return call(this, args);
    };
    return Object.defineProperties(wrapper, { name: { value: method.name }, length: { value: method.length } });
  }

  #time(method: Method, args: unknown[], items: number): unknown {
    const done = args.pop() as Method;
    const finish = (): void => {
      this.#working = false;
      // Before Node starts on the next chunk in its buffer.
      this.wrapMethods();
    };
    let result: unknown;
    this.#working = true;
    this.#timer.time(
      (callback) => {
        // The result goes around the measured function, so that the promise of an async method stays the same one.
        result = method.call(this.#stream, ...args, callback);
      },
      items,
      function (this: unknown, ...results: unknown[]): unknown {
        finish();
        return done.apply(this, results);
      },
    );
    return result;
  }

  #itemsIn(key: string, [chunk, encoding]: unknown[]): number {
    if (key === '_flush' || key === '_final') return 0;
    if (key !== '_writev' || !Array.isArray(chunk)) return this.#sizeOf(chunk, encoding);
    const writes = chunk as { chunk?: unknown; encoding?: unknown }[];
    return writes.reduce((sum, write) => sum + this.#sizeOf(write.chunk, write.encoding), 0);
  }

  #sizeOf(chunk: unknown, encoding: unknown): number {
    if (!this.#timer.countsBytes) return 1;
    if (typeof chunk === 'string') return Buffer.byteLength(chunk, encoding as BufferEncoding);
    return ArrayBuffer.isView(chunk) ? chunk.byteLength : 0;
  }
}
