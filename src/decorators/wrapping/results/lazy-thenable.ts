import type { Call } from '../../../core/recording/call.js';
import type { Method } from '../../../platform/method.js';
import { isObject, isThenable } from '../../../platform/value-tests.js';
import { isEagerPromise, standInFor } from './derive-promise.js';
import { intercept } from './intercept.js';
import type { ResultKind } from './result-kind.js';

/** A query that runs when it is awaited. The call counts from when the caller starts it, and ends when it settles. */
export const lazyThenableResult: ResultKind<PromiseLike<unknown>> = {
  emits: false,
  matches: isThenable,
  follow(thenable, call) {
    let started = false;
    const restore = intercept(thenable, ['then', 'catch', 'finally', 'exec'], (name, original) => {
      return function (this: unknown, ...args: unknown[]): unknown {
        if (started) return original.apply(this, args);
        started = true;
        restore();
        call.restart();
        try {
          return call.inside(() => start(thenable, name, args, call));
        } catch (error) {
          call.fail(error);
          throw error;
        }
      };
    });
    call.withdraw();
    return thenable;
  },
};

/** Starts the work exactly once, in the way that the caller asked for. */
function start(thenable: PromiseLike<unknown>, name: string, args: unknown[], call: Call): unknown {
  if (name === 'then') return thenWatched(thenable, args[0], args[1], call);
  if (name === 'catch') return thenWatched(thenable, undefined, args[0], call);
  if (name === 'finally') {
    const outcome = new Promise((resolve, reject) => thenWatched(thenable, resolve, reject, call));
    return outcome.finally(args[0] as () => void);
  }
  const result = (Reflect.get(thenable, name) as Method).apply(thenable, args);
  if (isObject(result) && isEagerPromise(result)) return standInFor(result, call);
  call.succeed();
  return result;
}

function thenWatched(thenable: PromiseLike<unknown>, onValue: unknown, onError: unknown, call: Call): unknown {
  return thenable.then(
    (value) => {
      call.settle(value);
      return typeof onValue === 'function' ? call.outside(() => (onValue as Method)(value)) : value;
    },
    (error: unknown) => {
      call.fail(error);
      if (typeof onError === 'function') return call.outside(() => (onError as Method)(error));
      throw error;
    },
  );
}
