import { hasMethods } from '../../platform/value-tests.js';
import { checkValue, type Rule } from '../../validation/check-options.js';
import { ManagedSink } from '../managed-sink.js';
import type { ResultSink } from '../result-sink.js';

interface PartialObserver<T> {
  next?(value: T): unknown;
  error?(error: unknown): unknown;
  complete?(): unknown;
  readonly closed?: boolean;
}

const AN_OBSERVER: Rule = {
  expected: 'an object with next, error or complete',
  accepts: (value) => ['next', 'error', 'complete'].some((method) => hasMethods(value, method)),
};

/** Passes the elements and the ending to an observer or a Subject. A subscriber who unsubscribes cancels the source. */
export function toObserver<T>(observer: PartialObserver<T>): ResultSink<T, void> {
  checkValue('toObserver', 'the observer', observer, AN_OBSERVER);
  let ended = false;
  const isListening = (): boolean => !ended && observer.closed !== true;
  return new ManagedSink('toObserver', ({ stop, markFailurePassedOn }) => {
    if (hasMethods(observer, 'add', 'unsubscribe')) (observer as { add(teardown: () => void): void }).add(stop);
    return {
      send(item: T) {
        if (isListening()) return observer.next?.(item);
        stop();
        return undefined;
      },
      close() {
        if (!isListening()) return undefined;
        ended = true;
        return observer.complete?.();
      },
      abort(error) {
        if (!isListening() || observer.error === undefined) return undefined;
        markFailurePassedOn();
        return observer.error(error);
      },
    };
  });
}
