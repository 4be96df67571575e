import { prototypeChain } from '../../../platform/prototype-chain.js';
import { hasMethods, isThenable, markHandled } from '../../../platform/value-tests.js';

/** Hears how a promise settles. Neither method throws. */
export interface Settlement {
  settle(value: unknown): void;
  fail(error: unknown): void;
}

/** Whether a value is a promise that runs whether or not anyone waits for it, so that `then` starts nothing. */
export function isEagerPromise(value: object): value is Promise<unknown> {
  const { then } = value as { then?: unknown };
  if (then === Promise.prototype.then) return true;
  if (typeof then !== 'function') return false;
  // Another realm's promises, as inside Jest, or those of Bluebird and its kin.
  if (then.name === 'then' && Function.prototype.toString.call(then).includes('[native code]')) return true;
  return hasMethods(value, 'isPending', 'isFulfilled', 'isRejected');
}

/**
 * Gives a promise that settles like the original, just after the listener has heard. Listening marks the original as
 * handled, so the caller must get this one: if they ignore it, its rejection is still unhandled, once.
 */
export function derivePromise<T>(promise: PromiseLike<T>, listener: Settlement): PromiseLike<T> {
  return promise.then(
    (value) => {
      listener.settle(value);
      return value;
    },
    (error: unknown) => {
      listener.fail(error);
      throw error;
    },
  );
}

const derivedPromises = new WeakMap<object, PromiseLike<unknown>>();

/** As `derivePromise`, for a promise that may be returned again or have members of its own, such as `cancel`. */
export function standInFor(promise: PromiseLike<unknown>, listener: Settlement): PromiseLike<unknown> {
  const known = derivedPromises.get(promise);
  if (known !== undefined) {
    promise.then(listener.settle.bind(listener), listener.fail.bind(listener));
    return known;
  }
  const derived = derivePromise(promise, listener);
  derivedPromises.set(promise, derived);
  for (const home of extraHomes(promise)) forwardMembers(home, promise, derived);
  return derived;
}

/** The promise itself, and the prototypes of its subclasses. */
function extraHomes(promise: object): object[] {
  if (Reflect.getPrototypeOf(promise) === Promise.prototype) return [promise];
  // A library's promise keeps its state in its own members, and passes cancellation up by itself.
  if (hasMethods(promise, 'isPending')) return Object.hasOwn(promise, 'cancel') ? [{ cancel: undefined }] : [];
  const chain = prototypeChain(promise);
  const base = chain.findIndex((home) => Object.hasOwn(home, 'then'));
  return chain.slice(0, base);
}

function forwardMembers(home: object, promise: object, derived: PromiseLike<unknown>): void {
  for (const key of Reflect.ownKeys(home)) {
    // Node marks each promise with symbols for its async context, and those must stay the derived one's own.
    if (key === 'constructor' || (typeof key === 'symbol' && Object.hasOwn(derived, key))) continue;
    Reflect.defineProperty(derived, key, {
      configurable: true,
      enumerable: Object.prototype.propertyIsEnumerable.call(promise, key),
      get: (): unknown => {
        const member: unknown = Reflect.get(promise, key);
        if (typeof member !== 'function') return member;
        return new Proxy(member, {
          apply: (method, _self, args): unknown => {
            const result: unknown = Reflect.apply(method, promise, args);
            if (result === promise) return derived;
            // As with ky's `json()`, the caller hears of a rejection through this result, and will not look at ours.
            if (isThenable(result)) markHandled(derived);
            return result;
          },
        });
      },
      set: (value: unknown): void => {
        Reflect.set(promise, key, value);
      },
    });
  }
}
