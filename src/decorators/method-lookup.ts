import type { Method } from '../platform/method.js';

const lookups = new WeakMap<Method, () => Method>();

/** Records that all `forwarder` does is to call the method that `lookUp` gives. Returns the forwarder. */
export function setLookup(forwarder: Method, lookUp: () => Method): Method {
  lookups.set(forwarder, lookUp);
  return forwarder;
}

/** The lookup behind a forwarder. A wrapper that calls its answer directly keeps the forwarder out of stack traces. */
export function lookupBehind(method: Method): (() => Method) | undefined {
  return lookups.get(method);
}
