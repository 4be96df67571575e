import type { Method } from '../../../platform/method.js';
import { lookupBehind } from '../../method-lookup.js';
import { lastSerial, serialOf, usePromiseHook } from './promise-hook.js';

/** A function whose source has none of these can only return undefined. */
const MAY_RETURN = /\b(?:return|async)\b|=>|\[native code\]/;

/** This package's wrappers of async methods. Their promises are new too. */
const asyncWrappers = new WeakSet<Method>();

/**
 * Says whether a method may return a promise that others listen to. They can do so before the method returns, so the
 * promise hook must be on by then. That is tried for the first call, and kept up if the method has returned one.
 */
export class PromiseForecast {
  /** The promise of an async method is new, so no one else can have listened to it. */
  readonly isAsync: boolean;
  #expected: boolean;
  #confirmed = false;
  /** The serial of the last promise made before the latest call, if the hook was on for that call. */
  #serialBefore: number | undefined = undefined;

  constructor(method: Method) {
    const original = lookupBehind(method)?.() ?? method;
    const source = Function.prototype.toString.call(original);
    // The tag alone is not enough: a Proxy or a wrapper shows that of its target, and may listen to the promise.
    const isDeclaredAsync = source.startsWith('async') && Reflect.get(original, Symbol.toStringTag) === 'AsyncFunction';
    this.isAsync = isDeclaredAsync || asyncWrappers.has(original);
    this.#expected = !this.isAsync && MAY_RETURN.test(source);
  }

  /** Whether the next call needs `beforeCall`. */
  get expected(): boolean {
    return this.#expected;
  }

  /** Whether the call that has just returned made a promise, which suggests that it started work. Unknown with no hook. */
  get madePromise(): boolean | undefined {
    return this.#serialBefore === undefined ? undefined : (lastSerial() ?? 0) > this.#serialBefore;
  }

  /** Lets forecasts for a wrapper of the method know whether that is async. Gives the wrapper. */
  passOnTo(wrapper: Method): Method {
    if (this.isAsync) asyncWrappers.add(wrapper);
    return wrapper;
  }

  beforeCall(): void {
    usePromiseHook();
    this.#serialBefore = lastSerial();
    this.#expected = this.#confirmed;
  }

  /** Whether a promise may have been there before the call that has just returned. */
  mayPredateCall(promise: object): boolean {
    return serialOf(promise) <= (this.#serialBefore ?? Infinity);
  }

  /** Notes whether the result of the call that has just returned needed the hook. */
  afterCall(neededHook: boolean): void {
    this.#serialBefore = undefined;
    if (neededHook) this.#expected = this.#confirmed = !this.isAsync;
  }
}
