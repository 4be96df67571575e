import { hasMethods, markHandled } from '../../platform/value-tests.js';
import { checkOptions, checkValue, type Rules } from '../../validation/check-options.js';
import { A_COUNT } from '../../validation/value-rules.js';
import { type Deferred, deferred } from '../deferred.js';
import { waitForCleanUp } from '../wait-for-clean-up.js';
import { lateErrorWarner } from '../late-error-warner.js';
import { checkSink, SinkConnection } from '../sink-connection.js';
import type { Destination } from '../result-sink.js';
import type { Failure } from '../sink-state.js';
import type { Feed, Intake } from './feed.js';
import { A_SOURCE, feedFrom, type Source } from './source.js';

/** Options of `runWith`. */
export interface RunOptions {
  /** Cancels the source, fails the sink, and rejects the run with the signal's reason. */
  signal?: AbortSignal | undefined;
  /**
   * The most elements of an Observable that wait for a busy sink. One more fails the run with a `RangeError`.
   * @default 100000
   */
  maxBuffered?: number | undefined;
}

const RULES: Rules = {
  signal: {
    expected: 'an AbortSignal',
    accepts: (value) => hasMethods(value, 'addEventListener', 'removeEventListener') && 'aborted' in (value as object),
  },
  maxBuffered: A_COUNT,
};

/**
 * Sends a source's elements to a sink as fast as it takes them, closes the sink, and resolves to its result. When the
 * sink needs no more or fails, the source is cancelled. When the source fails, so does the result.
 *
 * @example
 * const total = await runWith(orders, fold(0, (sum, order) => sum + order.price));
 */
export function runWith<T, R = void>(source: Source<T>, sink: Destination<T, R>, options?: RunOptions): Promise<R> {
  const outcome = deferred<R>();
  const start = async (): Promise<void> => {
    checkValue('runWith', 'the source', source, A_SOURCE);
    checkSink('runWith', 'the sink', sink);
    const checked = checkOptions('runWith', options, RULES);
    await run(source, new SinkConnection('runWith', sink), checked, outcome);
  };
  start().catch(outcome.reject);
  return outcome.promise;
}

async function run<T, R>(
  source: Source<T>,
  connection: SinkConnection<T, R>,
  options: RunOptions,
  outcome: Deferred<R>,
): Promise<void> {
  const { signal, maxBuffered = 100_000 } = options;
  const { state } = connection;
  const [stopped, aborted, sinkClosed] = [deferred(), deferred(), deferred()];
  const warn = lateErrorWarner('runWith');
  let open = true;
  let over = false;
  /** Separate from the sink's failure, because a source can fail in its clean-up after the sink has its result. */
  let failure: Failure | undefined;

  const stop = (): void => {
    open = false;
    stopped.resolve();
  };
  const fail = (error: unknown): void => {
    if (failure !== undefined || over) {
      warn(error, failure);
      return;
    }
    failure = { error };
    state.fail(error);
    stop();
  };
  const abort = (): void => {
    if (failure === undefined) fail(signal?.reason);
    aborted.resolve();
  };
  state.onDone(() => {
    failure ??= state.failure;
    stop();
  });
  if (signal?.aborted) abort();
  signal?.addEventListener('abort', abort);

  const intake: Intake<T> = {
    isOpen: () => open,
    send: (item) => connection.send(item),
    complete: stop,
    fail,
    sinkClosed: sinkClosed.promise,
  };
  const attempt = async (step: () => unknown): Promise<void> => {
    try {
      await step();
    } catch (error) {
      fail(error);
    }
  };
  let feed: Feed | undefined;
  void attempt(() => (feed = feedFrom(source, intake, maxBuffered)).start());
  await stopped.promise;

  const cleanUp = Promise.all([attempt(() => feed?.release(failure)), connection.close().then(sinkClosed.resolve)]);
  await Promise.race([cleanUp, aborted.promise.then(() => waitForCleanUp(cleanUp))]);
  signal?.removeEventListener('abort', abort);
  over = true;
  if (failure === undefined) {
    outcome.resolve(state.result);
    return;
  }
  // Whoever reads a queue gets the error from it, and cannot be awaiting the run at the same time.
  if (state.failurePassedOn) markHandled(outcome.promise);
  outcome.reject(failure.error);
}
