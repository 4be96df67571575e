import { errorTypeOf } from '../../core/meters/error-type.js';
import { Call } from '../../core/recording/call.js';
import type { Tally } from '../../core/recording/call-buffer.js';
import type { Probe } from '../../core/recording/probe.js';
import { lifecycleOf } from '../../lifecycle/lifecycle.js';
import type { Method } from '../../platform/method.js';
import { isObject } from '../../platform/value-tests.js';
import { pathFor, type Wrapped } from './call-paths.js';
import type { CallSite } from './call-site.js';
import { followResult } from './results/follow-result.js';

/** Gives a function that measures each call of a method, and otherwise does just what the method does. */
export function wrapCalls(method: Method, site: CallSite): Method {
  const isAsync = Reflect.get(method, Symbol.toStringTag) === 'AsyncFunction' && !Object.hasOwn(method, 'prototype');
  const wrapped: Wrapped = { method, site, isAsync };
  // Written as a method, so that like the original it cannot be called with `new`.
  const holder = {
    wrapper(this: unknown, ...args: unknown[]): unknown {
      let { tally } = site;
      if (tally?.open !== true) {
        const way = wayFor(site, this);
        if (!('open' in way)) return pathFor(site, way)(wrapped, way, this, ...args);
        tally = way;
      }
      const startedAt = tally.begin();
      let result: unknown;
      try {
        result = method.apply(this, args);
      } catch (error) {
        fail(tally, startedAt, error);
        throw error;
      }
      if (isObject(result)) return follow(wrapped, result, tally, startedAt, this);
      tally.end(startedAt);
      return result;
    },
  };
  return Reflect.get(holder, 'wrapper');
}

/** The tally that the next call can be noted in, or else its probe. Apart from the wrapper, to keep that short. */
function wayFor(site: CallSite, self: unknown): Tally | Probe {
  const probe = site.probeFor(site.owner ?? self);
  const tally = site.takesCallback ? undefined : probe.openTally();
  if (tally !== undefined && site.sameForAll) site.tally = tally;
  return tally ?? probe;
}

function follow({ site, isAsync }: Wrapped, result: object, tally: Tally, startedAt: number, self: unknown): unknown {
  const owner = site.owner ?? self;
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
