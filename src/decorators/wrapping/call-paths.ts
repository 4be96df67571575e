// The ways to measure a call for which no tally is open. Arguments are spread again, not passed as an array, so that
// the engine need not make one in the wrapper.
import { errorTypeOf } from '../../core/meters/error-type.js';
import { Call } from '../../core/recording/call.js';
import type { Probe } from '../../core/recording/probe.js';
import type { Method } from '../../platform/method.js';
import { isObject } from '../../platform/value-tests.js';
import type { CallSite } from './call-site.js';
import { callbackFor, followCallbackResult } from './results/callback.js';
import { derivePromise } from './results/derive-promise.js';
import { belong, followResult } from './results/follow-result.js';

/** A method and how it is measured. */
export interface Wrapped {
  readonly method: Method;
  readonly site: CallSite;
  /** An async function's promise is new and plain, so it needs none of the care that others do. */
  readonly isAsync: boolean;
}

/** The function that measures a site's next call. */
export function pathFor(site: CallSite, probe: Probe): typeof callInFull {
  return probe.simple && !site.takesCallback ? callSimply : callInFull;
}

/** Measures a call that is one item and that no option needs to see. It makes a `Call` only for a result to follow. */
function callSimply(wrapped: Wrapped, probe: Probe, self: unknown, ...args: unknown[]): unknown {
  const { method } = wrapped;
  const { series } = probe;
  const startedAt = probe.begin(1, series);
  const span = probe.trace?.open(startedAt);
  let result: unknown;
  span?.enter();
  try {
    result = method.apply(self, args);
  } catch (error) {
    span?.leave(undefined);
    probe.end(1, series, startedAt, errorTypeOf(error), span?.end(1, true));
    throw error;
  }
  span?.leave(result);
  if (isObject(result)) return follow(wrapped, result, new Call(probe, 1, series, startedAt, span), self);
  probe.end(1, series, startedAt, undefined, span?.end(1, false));
  return result;
}

/** Measures a call with every option applied. */
function callInFull(wrapped: Wrapped, probe: Probe, self: unknown, ...args: unknown[]): unknown {
  const { method, site } = wrapped;
  const call = Call.begin(probe, args);
  const last = args.length - 1;
  const callsBack = site.takesCallback && typeof args[last] === 'function';
  if (callsBack) {
    belong(call, site.owner ?? self);
    args[last] = callbackFor(args[last] as Method, call);
  }
  let result: unknown;
  try {
    result = call.inside(() => method.apply(self, args));
  } catch (error) {
    call.fail(error);
    throw error;
  }
  return callsBack ? followCallbackResult(result, call) : follow(wrapped, result, call, self);
}

function follow({ site, isAsync }: Wrapped, result: unknown, call: Call, self: unknown): unknown {
  const owner = site.owner ?? self;
  if (!isAsync || !(result instanceof Promise) || call.countsEmitted) return followResult(result, call, owner);
  belong(call, owner);
  return derivePromise(result, call);
}
