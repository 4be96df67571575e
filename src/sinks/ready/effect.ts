import { isThenable } from '../../platform/value-tests.js';
import { checkOptions, checkValue } from '../../validation/check-options.js';
import { A_COUNT, A_FUNCTION } from '../../validation/value-rules.js';
import { deferred } from '../deferred.js';
import { InFlight } from '../in-flight.js';
import { ManagedSink } from '../managed-sink.js';
import type { ResultSink } from '../result-sink.js';

/** Options of `forEach`. */
export interface ForEachOptions {
  /**
   * The most calls in flight. Above 1, `send` waits for a free place and not for its own call.
   * @default 1
   */
  parallelism?: number | undefined;
}

const discard = (): void => undefined;

/** Calls `f`, which may be async, for each element in order. The result comes when every call has ended. */
export function forEach<T>(f: (item: T) => unknown, options?: ForEachOptions): ResultSink<T, void> {
  checkValue('forEach', 'f', f, A_FUNCTION);
  const { parallelism = 1 } = checkOptions('forEach', options, { parallelism: A_COUNT });
  if (parallelism === 1) return new ManagedSink('forEach', () => ({ send: (item: T) => f(item) }));
  const calls = new InFlight();
  return new ManagedSink('forEach', ({ fail }) => ({
    send(item: T) {
      const call = f(item);
      if (!isThenable(call)) return undefined;
      calls.began();
      Promise.resolve(call).then(() => {
        calls.ended();
      }, fail);
      return calls.below(parallelism);
    },
    close: () => calls.below(1),
  }));
}

/** Takes every element, and does nothing with it. */
export function ignore<T>(): ResultSink<T, void> {
  return new ManagedSink('ignore', () => ({ send: discard }));
}

/** Cancels the source without taking an element. */
export function cancelled<T>(): ResultSink<T, void> {
  return new ManagedSink('cancelled', ({ stop }) => {
    stop();
    return { send: discard };
  });
}

/** Holds the source back for ever at its first element, and never cancels it. */
export function never<T>(): ResultSink<T, void> {
  return new ManagedSink('never', () => ({ send: () => deferred().promise }));
}

/** Ignores the elements, and calls back once: with no argument at completion, or with the error. It may be async. */
export function onComplete<T>(callback: (error?: unknown) => unknown): ResultSink<T, void> {
  checkValue('onComplete', 'callback', callback, A_FUNCTION);
  let called = false;
  return new ManagedSink('onComplete', () => ({
    send: discard,
    close() {
      called = true;
      return callback();
    },
    abort(error) {
      // `if (error)` must hold in the callback, whatever was thrown.
      if (called) return undefined;
      return error ? callback(error) : callback(new Error('The source failed', { cause: error }));
    },
  }));
}
