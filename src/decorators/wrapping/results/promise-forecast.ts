import type { Method } from '../../../platform/method.js';
import { lookupBehind } from '../../method-lookup.js';
import { lastSerial, serialOf, usePromiseHook } from './promise-hook.js';

/** A function whose source has none of these can only return undefined. */
const MAY_RETURN = /\b(?:return|async)\b|=>|\[native code\]/;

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
    const source = Function.prototype.toString.call(lookupBehind(method)?.() ?? method);
    // The tag alone is not enough: a Proxy or a wrapper shows that of its target, and may listen to the promise.
    this.isAsync = source.startsWith('async') && Reflect.get(method, Symbol.toStringTag) === 'AsyncFunction';
    this.#expected = !this.isAsync && MAY_RETURN.test(source);
  }

  /** Whether the next call needs `beforeCall`. */
  get expected(): boolean {
    return this.#expected;
  }

  /** Whether the call that has just returned is known to have made a promise, which suggests that it started work. */
  get madePromise(): boolean {
    return this.#serialBefore !== undefined && (lastSerial() ?? 0) > this.#serialBefore;
  }

  beforeCall(): void {
    usePromiseHook();
    this.#serialBefore = lastSerial();
    this.#expected = this.#confirmed;
  }

  /** Whether a promise is known to have been there before the call that has just returned. */
  predatesCall(promise: object): boolean {
    return this.#serialBefore !== undefined && serialOf(promise) <= this.#serialBefore;
  }

  /** Notes whether the result of the call that has just returned needed the hook. */
  afterCall(neededHook: boolean): void {
    this.#serialBefore = undefined;
    if (neededHook) this.#expected = this.#confirmed = !this.isAsync;
  }
}
