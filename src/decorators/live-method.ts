import type { Method } from '../platform/method.js';
import { copyIdentity } from './copy-identity.js';
import { MeasuredMethod } from './measured-method.js';
import { setLookup } from './method-lookup.js';

/** What a wrapper on `target` should call. An inherited method is looked up each time, as it may be patched or spied on. */
export function liveMethod(target: object, key: PropertyKey, method: Method): Method {
  if (Object.hasOwn(target, key)) return method;
  const parent = Reflect.getPrototypeOf(target) as Record<PropertyKey, Method | undefined>;
  const lookUp = (): Method => {
    const current = parent[key] ?? method;
    // A wrapper that this package put on the parent later is skipped, because it could count the call again.
    return current === method || MeasuredMethod.behind(current) ? method : current;
  };
  const holder = {
    inherited(this: unknown, ...args: unknown[]): unknown {
      return lookUp().apply(this, args);
    },
  };
  return setLookup(copyIdentity(method, Reflect.get(holder, 'inherited')), lookUp);
}
