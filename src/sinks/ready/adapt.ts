import { checkValue } from '../../validation/check-options.js';
import { A_FUNCTION } from '../../validation/value-rules.js';
import { andThen } from '../and-then.js';
import { ManagedSink } from '../managed-sink.js';
import type { Destination, ResultSink } from '../result-sink.js';
import { Branches } from './branches.js';

/** Changes each element by `f`, which may be async, on its way to a sink. */
export function contramap<T, U, R = void>(
  f: (item: T) => U | PromiseLike<U>,
  sink: Destination<U, R>,
): ResultSink<T, R> {
  checkValue('contramap', 'f', f, A_FUNCTION);
  return new ManagedSink<T, R>('contramap', (controls) => {
    const { links, ending } = new Branches('contramap', [sink], controls);
    const link = links[0]!;
    const forward = (mapped: U): unknown => link.send(mapped);
    return { ...ending, send: (item) => andThen(f(item), forward), result: () => link.state.result };
  });
}

/** Changes a sink's result by `f`, which may be async. A failure passes it by. */
export function mapResult<T, Mapped, R = void>(
  sink: Destination<T, R>,
  f: (result: R) => Mapped | PromiseLike<Mapped>,
): ResultSink<T, Mapped> {
  checkValue('mapResult', 'f', f, A_FUNCTION);
  return new ManagedSink<T, Mapped>('mapResult', (controls) => {
    const { links, ending } = new Branches('mapResult', [sink], controls);
    const link = links[0]!;
    let mapped: Mapped;
    return {
      ...ending,
      send: (item) => link.send(item),
      // `f` runs as part of closing, so that its error is not lost when no one reads the result.
      async close() {
        await link.close();
        const [inner] = await Promise.allSettled([link.state.result]);
        if (inner.status === 'fulfilled') mapped = await f(inner.value);
      },
      result: () => link.state.result.then(() => mapped),
    };
  });
}
