import { lifecycleOf } from '../lifecycle/lifecycle.js';
import { Call } from '../tracking/call.js';
import { errorTypeOf } from '../tracking/error-type.js';
import type { Probe } from '../tracking/probe.js';
import type { Tally } from '../tracking/tally.js';
import { isObject } from '../tracking/thenable.js';
import { callbackFor, followCallbackResult } from './results/callback.js';
import { followResult } from './results/follow-result.js';

/** Any function. */
export type Method = (this: unknown, ...args: unknown[]) => unknown;

/** Says how the calls of one wrapper are measured. */
export interface CallSite {
  /** The call ends when its last argument is called back. */
  readonly takesCallback: boolean;
  /** Whom the calls belong to, if not their `this`. */
  readonly owner: object | undefined;
  /** `probeFor` gives one probe for all owners, so the wrapper may keep its tally here. */
  readonly sameForAll?: boolean;
  tally?: Tally | undefined;
  probeFor(owner: unknown): Probe;
}

/** Gives a function that measures each call of a method, and otherwise does just what the method does. */
export function wrapCalls(method: Method, site: CallSite): Method {
  // An async function's promise is new and plain, so it needs none of the care that others do.
  const isAsync = Reflect.get(method, Symbol.toStringTag) === 'AsyncFunction' && !Object.hasOwn(method, 'prototype');
  // Written as a method, so that like the original it cannot be called with `new`.
  const holder = {
    wrapper(this: unknown, ...args: unknown[]): unknown {
      let { tally } = site;
      if (tally?.open !== true) {
        const probe = site.probeFor(site.owner ?? this);
        tally = site.takesCallback ? undefined : probe.openTally();
        if (tally === undefined) return callInFull(method, site, probe, this, ...args);
        if (site.sameForAll) site.tally = tally;
      }
      const startedAt = tally.begin();
      let result: unknown;
      try {
        result = method.apply(this, args);
      } catch (error) {
        fail(tally, startedAt, error);
        throw error;
      }
      if (isObject(result)) return follow(result, tally, startedAt, site.owner ?? this, isAsync);
      tally.end(startedAt);
      return result;
    },
  };
  return Reflect.get(holder, 'wrapper');
}

function follow(result: object, tally: Tally, startedAt: number, owner: unknown, isAsync: boolean): unknown {
  const { probe } = tally;
  if (!isAsync || !(result instanceof Promise))
    return followResult(result, new Call(probe, 1, probe.series, startedAt), owner);
  // What `derivePromise` does with a `Call`, for the commonest kind of result, with no object in between.
  const lifecycle = isObject(owner) ? lifecycleOf(owner) : undefined;
  lifecycle?.callBegan();
  return result.then(
    (value: unknown) => {
      tally.end(startedAt);
      lifecycle?.callEnded();
      return value;
    },
    (error: unknown) => {
      fail(tally, startedAt, error);
      lifecycle?.callEnded();
      throw error;
    },
  );
}

function fail({ probe }: Tally, startedAt: number, error: unknown): void {
  probe.end(1, probe.series, startedAt, errorTypeOf(error));
}

// The arguments are spread again, not passed as an array, so that the engine need not make one for a plain call.
function callInFull(method: Method, site: CallSite, probe: Probe, self: unknown, ...args: unknown[]): unknown {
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
