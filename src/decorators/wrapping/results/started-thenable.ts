import { hasMethods, isThenable, markHandled } from '../../../platform/value-tests.js';
import { derivePromise } from './derive-promise.js';
import { intercept } from './intercept.js';
import type { ResultKind } from './result-kind.js';

/**
 * A thenable whose shape shows that it runs already: a p-cancelable, or a child process that can be
 * awaited. The caller keeps the same object, and the call ends when it settles.
 */
export const startedThenableResult: ResultKind<PromiseLike<unknown>> = {
  emits: false,
  matches: (result): result is PromiseLike<unknown> =>
    isThenable(result) && (isRunningProcess(result) || ('isCanceled' in result && hasMethods(result, 'cancel'))),
  follow(thenable, call) {
    const then = thenable.then.bind(thenable);
    // Listening marks the original as handled, so this promise stands in for it until the caller listens too.
    const restore = intercept(thenable, ['then', 'catch', 'finally'], (_name, original) => {
      return function (this: unknown, ...args: unknown[]): unknown {
        restore();
        markHandled(unheard);
        return original.apply(this, args);
      };
    });
    const unheard = derivePromise({ then }, call);
    return thenable;
  },
};

/** A `then` that is not bound to a promise may start something: that of execa 5 begins to consume the output. */
function isRunningProcess(thenable: PromiseLike<unknown>): boolean {
  return hasMethods(thenable, 'kill', 'on') && thenable.then.name === 'bound then';
}
