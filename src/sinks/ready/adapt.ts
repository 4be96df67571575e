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
    const { first: connection, ending } = new Branches('contramap', [sink], controls);
    const forward = (mapped: U): unknown => connection.send(mapped);
    return { ...ending, send: (item) => andThen(f(item), forward), result: () => connection.state.result };
  });
}

/** Changes a sink's result by `f`, which may be async. If the sink fails, `f` is not called. */
export function mapResult<T, Mapped, R = void>(
  sink: Destination<T, R>,
  f: (result: R) => Mapped | PromiseLike<Mapped>,
): ResultSink<T, Mapped> {
  checkValue('mapResult', 'f', f, A_FUNCTION);
  return new ManagedSink<T, Mapped>('mapResult', (controls) => {
    const { first: connection, ending } = new Branches('mapResult', [sink], controls);
    let mapped: Mapped;
    return {
      ...ending,
      send: (item) => connection.send(item),
      // `f` runs as part of closing, so that its error is not lost when no one reads the result.
      async close() {
        await connection.close();
        const [inner] = await Promise.allSettled([connection.state.result]);
        if (inner.status === 'fulfilled') mapped = await f(inner.value);
      },
      result: () => connection.state.result.then(() => mapped),
    };
  });
}
