import type { Method } from '../platform/method.js';
import { copyIdentity } from './copy-identity.js';
import { MeasuredMethod } from './measured-method.js';

/** What a wrapper on `target` should call. An inherited method is looked up each time, as it may be patched or spied on. */
export function liveMethod(target: object, key: PropertyKey, method: Method): Method {
  if (Object.hasOwn(target, key)) return method;
  const parent = Reflect.getPrototypeOf(target) as Record<PropertyKey, Method>;
  const holder = {
    inherited(this: unknown, ...args: unknown[]): unknown {
      const current = parent[key]!;
      // Not a wrapper of this package's that came later, which might count the call again.
      return (current === method || MeasuredMethod.behind(current) ? method : current).apply(this, args);
    },
  };
  return copyIdentity(method, Reflect.get(holder, 'inherited'));
}
