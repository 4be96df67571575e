import type { Call } from '../../../core/recording/call.js';
import type { Probe } from '../../../core/recording/probe.js';
import { hasMethods } from '../../../platform/value-tests.js';
import { derivePromise, type Settlement } from './derive-promise.js';
import type { PromiseForecast } from './promise-forecast.js';
import { isEagerPromise, isPlainPromise } from './promise-shapes.js';
import type { ResultKind } from './result-kind.js';
import { observePromise } from './observe-promise.js';

/** A promise that can be inspected and cancelled, as Bluebird's can. */
interface InspectablePromise extends Promise<unknown> {
  isFulfilled(): boolean;
  value(): unknown;
}

/** A promise whose work is already under way. The call ends when it settles. */
export const promiseResult: ResultKind<PromiseLike<unknown>> = {
  emits: false,
  matches: isEagerPromise,
  follow(promise, call, forecast) {
    if (isInspectable(promise)) return followInspectable(promise, call, forecast);
    return followPromise(promise, call, call.probe, forecast);
  },
};

/**
 * Tells a listener how a method's promise settles, and gives what the caller gets. That is the same object, unless it
 * is a plain promise: that is replaced by a derived promise, so that the caller's own handling counts even with no hook.
 * With measuring off, only an async method's promise is replaced, which no one can tell.
 */
export function followPromise(
  promise: PromiseLike<unknown>,
  listener: Settlement,
  { stage, enabled }: Probe,
  forecast: PromiseForecast,
): PromiseLike<unknown> {
  if (forecast.isAsync && promise instanceof Promise) return derivePromise(promise, listener);
  forecast.afterCall(true);
  const isReplaced = enabled && isPlainPromise(promise);
  const derived = observePromise(promise, listener, stage, isReplaced);
  return isReplaced ? derived : promise;
}

function isInspectable(promise: PromiseLike<unknown>): promise is InspectablePromise {
  return 'isCancelled' in promise && hasMethods(promise, 'isFulfilled', 'value', 'finally');
}

function followInspectable(promise: InspectablePromise, call: Call, forecast: PromiseForecast): unknown {
  if (promise.isFulfilled()) {
    call.settle(promise.value());
    return promise;
  }
  if (!canBeCancelled(promise)) return followPromise(promise, call, call.probe, forecast);
  // Such a promise is cancelled only when all its listeners are, so ours must be part of the caller's chain.
  return (derivePromise(promise, call) as InspectablePromise).finally(() => {
    // Cancelling runs neither handler of `then`.
    call.succeed();
  });
}

/** With cancellation turned on, a promise's executor is given a third function. */
function canBeCancelled(promise: InspectablePromise): boolean {
  let cancellable = false;
  Reflect.construct(promise.constructor, [(...given: unknown[]) => (cancellable = given[2] !== undefined)]);
  return cancellable;
}
