import { hasMethods, isObject } from '../../../platform/value-tests.js';

/** Whether a value is a promise that runs whether or not anyone waits for it, so that `then` starts nothing. */
export function isEagerPromise(value: unknown): value is PromiseLike<unknown> {
  try {
    if (!isObject(value)) return false;
    const { then } = value as { then?: unknown };
    if (typeof then !== 'function') return false;
    if (isNativeThen(then)) return true;
    // What can be asked whether it is still pending, or was cancelled, is under way: Bluebird, Q, p-cancelable.
    if (hasMethods(value, 'isPending', 'isFulfilled', 'isRejected')) return true;
    if ('isCanceled' in value && hasMethods(value, 'cancel')) return true;
    // A process that lends the `then` of a promise, as execa's does.
    return then.name === 'bound then' && hasMethods(value, 'kill');
  } catch {
    // A revoked proxy or a strict mock throws when it is read. It is a plain value.
    return false;
  }
}

/** Whether a value inherits from the language's own Promise, whatever its own `then` is. */
export function isNativePromise(value: unknown): value is Promise<unknown> {
  return isObject(value) && 'then' in value && isNativeThen(rootThen(value));
}

/** Whether a native promise's class is a subclass of Promise. */
export function isSubclassed(promise: object): boolean {
  const prototype = Reflect.getPrototypeOf(promise);
  if (prototype === Promise.prototype || prototype === null) return false;
  return 'then' in (Reflect.getPrototypeOf(prototype) ?? {});
}

/** Whether a promise is native, of no subclass and has no members of its own, so that another can take its place. */
export function isPlainPromise(promise: PromiseLike<unknown>): boolean {
  if (!isNativeThen(Reflect.get(promise, 'then')) || isSubclassed(promise)) return false;
  const keys = Reflect.ownKeys(promise);
  if (keys.length === 0) return true;
  // Node marks each promise with symbols for its async context.
  const blank = Promise.resolve();
  return keys.every((key) => typeof key === 'symbol' && key in blank);
}

function rootThen(value: object): unknown {
  const parent = Reflect.getPrototypeOf(value);
  return parent !== null && 'then' in parent ? rootThen(parent) : Reflect.get(value, 'then');
}

function isNativeThen(then: unknown): boolean {
  if (then === Promise.prototype.then) return true;
  // That of another realm, as inside Jest.
  if (typeof then !== 'function' || then.name !== 'then') return false;
  return Function.prototype.toString.call(then).includes('[native code]');
}
