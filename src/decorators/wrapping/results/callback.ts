import type { Call } from '../../../core/recording/call.js';
import type { Method } from '../../../platform/method.js';
import { followPromise } from './promise.js';
import type { PromiseForecast } from './promise-forecast.js';
import { isEagerPromise } from './promise-shapes.js';

/** Gives a stand-in for an error-first callback. The call ends before the callback runs, which may start the next. */
export function callbackFor(callback: Method, call: Call): Method {
  call.endsByCallback = true;
  return function (this: unknown, ...args: unknown[]): unknown {
    if (args[0]) call.fail(args[0]);
    else call.settle(args[1]);
    return call.scoped ? call.outside(callback.bind(this, ...args)) : callback.apply(this, args);
  };
}

/** A method whose promise rejects may never call back, so that ends the call too. Gives what the caller gets. */
export function followCallbackResult(result: unknown, call: Call, forecast: PromiseForecast): unknown {
  if (!isEagerPromise(result)) return result;
  const { stage } = call.probe;
  try {
    return followPromise(result, { settle: () => undefined, fail: call.fail.bind(call) }, stage, forecast);
  } catch (fault) {
    stage.faulted('Following a result', 'such calls end only when they call back', fault);
    return result;
  }
}
