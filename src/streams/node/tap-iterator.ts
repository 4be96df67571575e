import type { Method } from '../../platform/method.js';
import { hasMethods } from '../../platform/value-tests.js';
import '../../platform/well-known-symbols.js';
import type { StreamRecorder } from '../stream-recorder.js';

/** No global names this object. It is two steps up from the `prototype` of any async generator function. */
const ASYNC_ITERATOR_PROTOTYPE = Object.getPrototypeOf(Object.getPrototypeOf(fromSync.prototype)) as object;

/** The events of an iteration that `tapIterator` reports. */
export type IterationEvents = Pick<StreamRecorder, 'downstreamReady' | 'complete' | 'cancel' | 'fail'> & {
  /** Runs the iterator's `next`, so that a profile charges its work to the right stage. */
  run?<T>(advance: () => T): T;
};

/** Passes an iteration's events to a recorder, and calls `onEnd` at any ending. */
export function eventsOf(recorder: StreamRecorder, onEnd: () => void): IterationEvents {
  const endBy = (ending: 'complete' | 'cancel' | 'fail') => (): void => {
    onEnd();
    recorder[ending]();
  };
  return {
    downstreamReady: recorder.downstreamReady.bind(recorder),
    complete: endBy('complete'),
    cancel: endBy('cancel'),
    fail: endBy('fail'),
  };
}

/**
 * Passes every call on to an iterator at once, and reports its elements and its ending. A generator would not do for
 * this: it makes `return` wait behind a pending `next`, and does not pass on a `return` before the first `next`.
 */
export function tapIterator<T>(
  source: AsyncIterator<T>,
  onElement: (element: T) => void,
  events?: IterationEvents,
): AsyncGenerator<T> {
  async function step(advance: () => Promise<IteratorResult<T>>): Promise<IteratorResult<T>> {
    try {
      const result = await (events?.run ? events.run(advance) : advance());
      if (result.done) events?.complete();
      else onElement(result.value);
      return result;
    } catch (error) {
      events?.fail();
      throw error;
    }
  }

  const iterator = asyncIteratorWith<T>({
    next(...args) {
      events?.downstreamReady();
      return step(() => source.next(...args));
    },
    async return(value?: unknown) {
      events?.cancel();
      return source.return ? source.return(value) : { done: true, value: await value };
    },
    throw: (error?: unknown) =>
      step(async () => {
        if (source.throw) return source.throw(error);
        await source.return?.();
        throw error;
      }),
  });
  return forwardDisposal(iterator, source, () => events?.cancel());
}

/** Makes an iterator that inherits what the runtime gives every async iterator, such as `Symbol.asyncDispose`. */
export function asyncIteratorWith<T>(methods: Required<AsyncIterator<T>>): AsyncGenerator<T> {
  return Object.assign(Object.create(ASYNC_ITERATOR_PROTOTYPE) as AsyncGenerator<T>, methods);
}

/** Makes `wrapper` disposable in the ways that `source` is. `onDispose` runs before the source is disposed of. */
export function forwardDisposal<Wrapper extends object>(
  wrapper: Wrapper,
  source: unknown,
  onDispose: () => void,
): Wrapper {
  for (const key of [Symbol.asyncDispose, Symbol.dispose]) {
    if (!hasMethods(source, key)) continue;
    const value = (): unknown => {
      onDispose();
      return (Reflect.get(source as object, key) as Method).call(source);
    };
    Object.defineProperty(wrapper, key, { value, writable: true, configurable: true });
  }
  return wrapper;
}

/** Starts iterating as `for await` would. An error in starting is reported as a failure. */
export function iterate<T>(open: () => AsyncIterable<T> | Iterable<T>, events?: IterationEvents): AsyncIterator<T> {
  try {
    const iterable = open();
    const start = (iterable as Partial<AsyncIterable<T>>)[Symbol.asyncIterator];
    return start ? start.call(iterable) : fromSync(iterable as Iterable<T>);
  } catch (error) {
    events?.fail();
    throw error;
  }
}

async function* fromSync<T>(iterable: Iterable<T>): AsyncGenerator<T> {
  for (const element of iterable) yield await element;
}
