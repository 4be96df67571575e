import type { Call } from '../../../core/recording/call.js';
import type { Method } from '../../../platform/method.js';
import { isObject } from '../../../platform/value-tests.js';
import { isEagerPromise, standInFor } from './derive-promise.js';

/** Gives a stand-in for an error-first callback. The call ends before the callback runs, which may start the next. */
export function callbackFor(callback: Method, call: Call): Method {
  return function (this: unknown, ...args: unknown[]): unknown {
    if (args[0]) call.fail(args[0]);
    else call.settle(args[1]);
    return call.outside(() => callback.apply(this, args));
  };
}

/** An async method that rejects will never call back, so that ends the call too. */
export function followCallbackResult(result: unknown, call: Call): unknown {
  if (!isObject(result) || !isEagerPromise(result)) return result;
  return standInFor(result, { settle: () => undefined, fail: call.fail.bind(call) });
}
