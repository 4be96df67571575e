import { hasMethods } from '../../../platform/value-tests.js';
import { isEagerPromise, standInFor } from './derive-promise.js';
import type { ResultKind } from './result-kind.js';

/** A promise of Bluebird's, which can be inspected and cancelled. */
interface LibraryPromise extends Promise<unknown> {
  isFulfilled(): boolean;
  isCancelled(): boolean;
  value(): unknown;
}

/** The call ends when the promise settles. */
export const promiseResult: ResultKind<Promise<unknown>> = {
  emits: false,
  matches: isEagerPromise,
  follow(promise, call) {
    if (!isLibraryPromise(promise)) return standInFor(promise, call);
    if (promise.isFulfilled()) {
      call.settle(promise.value());
      return promise;
    }
    // Cancelling runs neither handler of `then`.
    return (standInFor(promise, call) as LibraryPromise).finally(() => {
      call.succeed();
    });
  },
};

function isLibraryPromise(promise: Promise<unknown>): promise is LibraryPromise {
  return hasMethods(promise, 'isFulfilled', 'isCancelled', 'value');
}
