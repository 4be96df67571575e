import type { Method } from '../../platform/method.js';
import { hasMethods, isObject } from '../../platform/value-tests.js';
import type { LatencyRecorder } from '../latency-recorder.js';
import { iterate, tapIterator } from './tap-iterator.js';

/** The methods by which a Web stream is read, other than `for await`. */
const WEB_READING_METHODS: PropertyKey[] = ['getReader', 'pipeThrough', 'pipeTo', 'tee', 'values'];

/** The source of a generator flow. It reports each input that the flow takes, in whatever way the flow reads. */
export class TappedSource<In> {
  readonly #source: AsyncIterable<In> | Iterable<In>;
  readonly #recorder: LatencyRecorder;
  /** How many calls of a tapped iterator's `next` are waiting. That iterator reports their elements itself. */
  #pendingPulls = 0;
  #restoreEmit: (() => void) | undefined;

  constructor(source: AsyncIterable<In> | Iterable<In>, recorder: LatencyRecorder) {
    this.#source = source;
    this.#recorder = recorder;
    if (hasMethods(source, 'emit', 'pipe', 'read')) this.#tapDataEvents(source);
  }

  /** What the flow gets in the source's place. It keeps the source's other members, such as `setEncoding`. */
  forFlow(): AsyncIterable<In> {
    const source = this.#source;
    if (!isObject(source)) return this.#iterate();
    if ('next' in source) {
      // A generator is its own iterator, and flows call `next` on it directly. A database cursor's `next` is another thing.
      const iterator = iterate(() => source);
      if (iterator === (source as unknown) || !(Symbol.asyncIterator in source)) return this.#iterate(iterator);
    }
    const isWebStream = hasMethods(source, 'getReader');
    return new Proxy(source as AsyncIterable<In>, {
      get: (target, key): unknown => {
        if (key === Symbol.asyncIterator) return (): AsyncIterator<In> => this.#iterate();
        const member: unknown = Reflect.get(target, key);
        if (typeof member !== 'function' || key === 'constructor') return member;
        if (isWebStream && WEB_READING_METHODS.includes(key)) return this.#webMethod(member as Method);
        // Bound, because private fields cannot be reached through a proxy.
        return member.bind(target);
      },
    });
  }

  /** Leaves the source as it was found. */
  restore(): void {
    this.#restoreEmit?.();
    this.#restoreEmit = undefined;
  }

  /** A generator has finished with an input when it asks for the next. The end of its inputs does not end the recording. */
  #iterate(iterator = iterate(() => this.#source)): AsyncIterableIterator<In> {
    const recorder = this.#recorder;
    const onInput = (input: In): void => {
      this.#pendingPulls--;
      recorder.beginInput(input);
    };
    const downstreamReady = (): void => {
      this.#pendingPulls++;
      recorder.backpressure?.inputDone();
    };
    const ended = (): void => {
      this.#pendingPulls = 0;
      recorder.backpressure?.inputsEnded();
    };
    const run = recorder.outside.bind(recorder);
    return tapIterator(iterator, onInput, { downstreamReady, complete: ended, cancel: ended, fail: ended, run });
  }

  /** Reports an input that the flow read without a tapped iterator, so that the end of its work cannot be seen. */
  #taken(input: unknown): void {
    this.#recorder.beginInput(input);
    this.#recorder.backpressure?.inputDone();
  }

  /**
   * A Node stream emits 'data' for each chunk, whether it is read by `iterator`, `compose`, `map`, `pipe` or `read`.
   * This wraps `emit`, because a 'data' listener would change when the stream flows.
   */
  #tapDataEvents(stream: object): void {
    const original = Object.getOwnPropertyDescriptor(stream, 'emit');
    const emit = Reflect.get(stream, 'emit') as Method;
    const value = (...args: unknown[]): unknown => {
      if (args[0] === 'data' && this.#pendingPulls <= 0) this.#taken(args[1]);
      return emit.apply(stream, args);
    };
    Reflect.defineProperty(stream, 'emit', { value, writable: true, configurable: true });
    this.#restoreEmit = (): void => {
      if (Reflect.get(stream, 'emit') !== value) return;
      if (original) Reflect.defineProperty(stream, 'emit', original);
      else Reflect.deleteProperty(stream, 'emit');
    };
  }

  /** A Web stream's method, applied to a stream that reports what it reads from the source. */
  #webMethod(method: Method): Method {
    const source = this.#source as ReadableStream<In>;
    return (...args) => {
      // A reader that brings its own buffer needs the byte stream itself, and a locked stream throws its own error.
      const needsSource = source.locked || (args[0] as { mode?: unknown } | undefined)?.mode === 'byob';
      return method.apply(needsSource ? source : tapWebStream(source, this.#taken.bind(this)), args);
    };
  }
}

/** A stream of the same elements, which reads nothing ahead and locks the source only while it waits for one. */
function tapWebStream<T>(source: ReadableStream<T>, onElement: (element: T) => void): ReadableStream<T> {
  let reader: ReadableStreamDefaultReader<T> | undefined;
  let cancelled = false;
  return new ReadableStream<T>(
    {
      async pull(controller) {
        reader = source.getReader();
        const result = await reader.read().finally(() => {
          reader?.releaseLock();
          reader = undefined;
        });
        if (cancelled) return;
        if (result.done) {
          controller.close();
          return;
        }
        onElement(result.value);
        controller.enqueue(result.value);
      },
      cancel(reason) {
        cancelled = true;
        return (reader ?? source).cancel(reason);
      },
    },
    { highWaterMark: 0 },
  );
}
