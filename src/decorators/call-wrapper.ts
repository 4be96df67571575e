import { lifecycleOf } from '../lifecycle/lifecycle.js';
import { Call } from '../tracking/call.js';
import { errorTypeOf } from '../tracking/error-type.js';
import type { Probe } from '../tracking/probe.js';
import { isObject } from '../tracking/thenable.js';
import { callbackFor, followCallbackResult } from './results/callback.js';
import { derivePromise } from './results/derive-promise.js';
import { followResult } from './results/follow-result.js';

/** Any function. */
export type Method = (this: unknown, ...args: unknown[]) => unknown;

/** Says how the calls of one wrapper are measured. */
export interface CallSite {
  /** The call ends when its last argument is called back. */
  readonly takesCallback: boolean;
  /** Whom the calls belong to, if not their `this`. */
  readonly owner: object | undefined;
  probeFor(owner: unknown): Probe;
}

/** Gives a function that measures each call of a method, and otherwise does just what the method does. */
export function wrapCalls(method: Method, site: CallSite): Method {
  // An async function's promise is new and plain, so it needs none of the care that others do.
  const isAsync = Reflect.get(method, Symbol.toStringTag) === 'AsyncFunction' && !Object.hasOwn(method, 'prototype');
  // Written as a method, so that like the original it cannot be called with `new`.
  const holder = {
    wrapper(this: unknown, ...args: unknown[]): unknown {
      const owner = site.owner ?? this;
      const probe = site.probeFor(owner);
      if (!probe.plain || site.takesCallback) return callWithOptions(method, site, probe, this, ...args);
      const { series } = probe;
      const startedAt = probe.begin(1, series);
      let result: unknown;
      try {
        result = method.apply(this, args);
      } catch (error) {
        probe.end(1, series, startedAt, errorTypeOf(error));
        throw error;
      }
      if (!isObject(result)) {
        probe.end(1, series, startedAt);
        return result;
      }
      const call = new Call(probe, 1, series, startedAt);
      if (!isAsync || !(result instanceof Promise)) return followResult(result, call, owner);
      if (isObject(owner)) call.belongTo(lifecycleOf(owner));
      return derivePromise(result, call);
    },
  };
  return Reflect.get(holder, 'wrapper');
}

// The arguments are spread again, not passed as an array, so that the engine need not make one for a plain call.
function callWithOptions(method: Method, site: CallSite, probe: Probe, self: unknown, ...args: unknown[]): unknown {
  const owner = site.owner ?? self;
  const call = Call.begin(probe, args);
  const last = args.length - 1;
  const callsBack = site.takesCallback && typeof args[last] === 'function';
  if (callsBack) {
    if (isObject(owner)) call.belongTo(lifecycleOf(owner));
    args[last] = callbackFor(args[last] as Method, call);
  }
  let result: unknown;
  try {
    result = call.inside(() => method.apply(self, args));
  } catch (error) {
    call.fail(error);
    throw error;
  }
  return callsBack ? followCallbackResult(result, call) : followResult(result, call, owner);
}
