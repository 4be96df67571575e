import type { Method } from '../platform/method.js';
import { lookupBehind } from './method-lookup.js';

/**
 * A wrapper cannot be called with `new`, and nothing but its capital letter may tell a constructor from a method. For a
 * function with such a name, this gives one that constructs the original, unmeasured, and passes other calls to the
 * wrapper. Any other function keeps the bare wrapper, which saves a frame in each stack trace.
 */
export function allowNew(key: PropertyKey, method: Method, wrapper: Method): Method {
  const original = lookupBehind(method)?.() ?? method;
  const names = [key, original.name].filter((name) => typeof name === 'string');
  if (!names.some((name) => /^(?:bound )*[A-Z]/.test(name)) || !isConstructible(original)) return wrapper;
  return function either(this: unknown, ...args: unknown[]): unknown {
    const newTarget = new.target as Method | undefined;
    if (newTarget === undefined) return wrapper.apply(this, args);
    return Reflect.construct(original, args, newTarget === either ? original : newTarget);
  };
}

/** Finds out without running the function. */
function isConstructible(method: Method): boolean {
  try {
    Reflect.construct(Object, [], method);
    return true;
  } catch {
    return false;
  }
}
