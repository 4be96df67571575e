import { holdReports } from '../lifecycle/disposal.js';
import { lifecycleOf } from '../lifecycle/lifecycle.js';
import { isThenable } from '../platform/value-tests.js';
import type { Sink } from './sink.js';
import type { Failure } from './sink-state.js';

/**
 * Closes a sink, writes the final reports of `reporter` and of all it forwards to, and then calls `then` with any failure.
 * It is synchronous if the sink's `close` is. Disposing the sink later does not close it again.
 */
export function closeSink(
  sink: Sink<never>,
  reporter: object,
  then: (failure?: Failure) => void,
): void | Promise<void> {
  const release = holdReports(reporter);
  const closed = (failure?: Failure): void => {
    release();
    then(failure);
  };
  let closing: unknown;
  let thrown: Failure | undefined;
  try {
    closing = sink.close?.();
  } catch (error) {
    thrown = { error };
  }
  lifecycleOf(sink).markClosed();
  if (!isThenable(closing)) {
    closed(thrown);
    return;
  }
  return Promise.resolve(closing).then(
    () => {
      closed();
    },
    (error: unknown) => {
      closed({ error });
    },
  );
}
