import type { Call } from '../../../core/recording/call.js';
import type { Method } from '../../../platform/method.js';
import { isObject } from '../../../platform/value-tests.js';
import { followPromise } from './promise.js';
import type { PromiseForecast } from './promise-forecast.js';
import { isEagerPromise } from './promise-shapes.js';

const NOT_AN_ERROR =
  'A callback got a first argument that is no Error, so its call counts as failed. ' +
  'If that is a result, give isFailure to say which results are failures';

/** Marks a stand-in with its call. */
const CALL = Symbol('sinkmeter.call');

type StandIn = Method & { [CALL]?: Call };

/** The call that a callback will end, if it is a stand-in. */
export function callBehind(callback: StandIn): Call | undefined {
  return CALL in callback ? callback[CALL] : undefined;
}

/** Gives a stand-in for a method's callback. The call ends before the callback runs, which may start the next. */
export function callbackFor(callback: Method, call: Call): Method {
  const standIn: StandIn = function (this: unknown, ...args: unknown[]): unknown {
    if (args.length === 0 && !call.scoped) {
      call.settle(undefined);
      return callback.call(this);
    }
    endWith(call, ...args);
    return call.scoped ? call.outside(callback.bind(this, ...args)) : callback.apply(this, args);
  };
  call.endsByCallback = true;
  standIn[CALL] = call;
  return standIn;
}

/** Most callbacks get an error first. One that gets a lone value which is no error gets a result, if an option reads results. */
function endWith(call: Call, ...given: unknown[]): void {
  const [first, second] = given;
  const mayBeResult = given.length === 1 && first !== undefined && first !== null && !looksLikeError(first);
  if (mayBeResult && call.probe.options.judgesResults) {
    call.settle(first);
  } else if (first) {
    if (mayBeResult) call.probe.stage.warnOnce('result first', NOT_AN_ERROR);
    call.fail(first);
  } else {
    call.settle(second);
  }
}

function looksLikeError(value: unknown): boolean {
  try {
    // By its members, because `instanceof` fails for an error from another realm.
    return (
      typeof value === 'string' || (isObject(value) && 'message' in value && ('stack' in value || 'name' in value))
    );
  } catch {
    return true;
  }
}

/** A method whose promise rejects may never call back, so that ends the call too. Gives what the caller gets. */
export function followCallbackResult(result: unknown, call: Call, forecast: PromiseForecast): unknown {
  if (!isEagerPromise(result)) return result;
  const { stage } = call.probe;
  try {
    return followPromise(result, { settle: () => undefined, fail: call.fail.bind(call) }, call.probe, forecast);
  } catch (fault) {
    stage.faulted('Following a result', 'such calls end only when they call back', fault);
    return result;
  }
}
