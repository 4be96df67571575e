import type { Watch } from '../watch.js';

/** What `watchIterator` tells of an iteration. */
export type IterationWatch = Pick<Watch, 'wanted' | 'complete' | 'cancel' | 'fail'> & {
  /** Asks the iterator for an element, in the context that a profile should find it in. */
  run?<T>(advance: () => T): T;
};

/**
 * Passes every call on to an iterator at once, and tells of what comes back. It is not a generator, which would keep
 * `return` waiting behind a pending `next`, and drop it before the first.
 */
export function watchIterator<T>(
  source: AsyncIterator<T>,
  onElement: (element: T) => void,
  watch?: IterationWatch,
): AsyncIterableIterator<T> {
  async function step(advance: () => Promise<IteratorResult<T>>): Promise<IteratorResult<T>> {
    try {
      const result = await (watch?.run ? watch.run(advance) : advance());
      if (result.done) watch?.complete();
      else onElement(result.value);
      return result;
    } catch (error) {
      watch?.fail();
      throw error;
    }
  }

  const iterator: AsyncIterableIterator<T> = {
    [Symbol.asyncIterator]: () => iterator,
    next(...args) {
      watch?.wanted();
      return step(() => source.next(...args));
    },
    async return(value?: unknown) {
      watch?.cancel();
      return source.return ? source.return(value) : { done: true, value: await value };
    },
    throw: (error?: unknown) =>
      step(async () => {
        if (source.throw) return source.throw(error);
        await source.return?.();
        throw error;
      }),
  };
  return iterator;
}

/** Starts iterating as `for await` would. What goes wrong in starting fails the watch. */
export function iterate<T>(open: () => AsyncIterable<T> | Iterable<T>, watch?: IterationWatch): AsyncIterator<T> {
  try {
    const iterable = open();
    const start = (iterable as Partial<AsyncIterable<T>>)[Symbol.asyncIterator];
    return start ? start.call(iterable) : fromSync(iterable as Iterable<T>);
  } catch (error) {
    watch?.fail();
    throw error;
  }
}

async function* fromSync<T>(iterable: Iterable<T>): AsyncGenerator<T> {
  for (const element of iterable) yield await element;
}
