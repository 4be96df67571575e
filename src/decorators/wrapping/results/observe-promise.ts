import type { Stage } from '../../../core/stages/stage.js';
import type { Method } from '../../../platform/method.js';
import { markHandled } from '../../../platform/value-tests.js';
import type { Settlement } from './derive-promise.js';
import { intercept } from './intercept.js';
import { reportUnlessHandled, silence } from './open-rejections.js';
import {
  areListenersKnown,
  hasListener,
  hasSubclassJobRunSince,
  holdPromiseHook,
  isOwnListener,
  listenUncounted,
  releasePromiseHook,
} from './promise-hook.js';
import { isNativePromise, isSubclassed } from './promise-shapes.js';

/** Where to log a rejection when it is not known whether the program handles it. */
export type RejectionLog = Pick<Stage, 'logRejection'>;

/** The first observation of each promise. One that is returned again keeps its derived promise, and so is reported once. */
const observations = new WeakMap<object, Observation>();

/**
 * Tells a listener how a promise settles that others may have too, and gives a derived promise that settles like it.
 *
 * Listening marks the promise as handled. Its rejection is reported as unhandled, through the derived promise, only if
 * it is certain that nobody listens. For that the caller must get the derived promise, whose listeners the engine
 * knows, and the hook must have seen that the original has none. Where no listener is known otherwise, it is logged.
 */
export function observePromise(
  promise: PromiseLike<unknown>,
  listener: Settlement,
  log: RejectionLog,
  callerGetsDerived = false,
): PromiseLike<unknown> {
  const known = observations.get(promise);
  if (known !== undefined) {
    listenUncounted(() => listen(promise, listener.settle.bind(listener), listener.fail.bind(listener)));
    return known.derived;
  }
  const observation = new Observation(promise, listener, log, callerGetsDerived);
  observations.set(promise, observation);
  return observation.derived;
}

class Observation {
  readonly derived: PromiseLike<unknown>;
  /** The native promise that `then` listened to: the observed one itself, or one that it keeps inside. */
  readonly #source: object | undefined;
  #thenWasCalled = false;

  constructor(promise: PromiseLike<unknown>, listener: Settlement, log: RejectionLog, callerGetsDerived: boolean) {
    let restore: (() => void) | undefined;
    const onValue = (value: unknown): unknown => {
      releasePromiseHook();
      restore?.();
      listener.settle(value);
      return value;
    };
    const onError = (error: unknown): never => {
      releasePromiseHook();
      listener.fail(error);
      this.#rejected(error, log, callerGetsDerived);
      throw error;
    };
    holdPromiseHook();
    const { result, parent } = listenUncounted(() => listen(promise, onValue, onError));
    this.derived = result;
    this.#source = parent;
    if (parent === undefined && !isNativePromise(promise) && Object.isExtensible(promise)) {
      restore = this.#noteThen(promise);
    }
  }

  /** The hook cannot see a promise that is built on no native one, such as Bluebird's. */
  #noteThen(promise: object): () => void {
    const restore = intercept(promise, ['then'], (_name, original) => {
      const note = (): void => {
        this.#thenWasCalled = true;
        restore();
      };
      return function (this: unknown, ...args: unknown[]): unknown {
        if (!isOwnListener()) note();
        return original.apply(this, args);
      };
    });
    return restore;
  }

  #isHandled(): boolean {
    return this.#thenWasCalled || (this.#source !== undefined && hasListener(this.#source));
  }

  #rejected(error: unknown, log: RejectionLog, callerGetsDerived: boolean): void {
    const { derived } = this;
    const source = this.#source;
    if (hasListener(derived)) return;
    if (this.#isHandled()) {
      markHandled(derived);
      return;
    }
    const logIfStillUnknown = (): void => {
      // An outer measured method that returns the derived promise decides for itself.
      if (this.#isHandled() || hasListener(derived) || observations.has(derived)) return;
      if (source === undefined || !hasSubclassJobRunSince(source)) log.logRejection(error);
    };
    const rejection = { derived, logIfStillUnknown };
    if (callerGetsDerived && source !== undefined && areListenersKnown(source)) reportUnlessHandled(source, rejection);
    else silence(rejection);
  }
}

/**
 * Listens to a subclass as to a plain promise. Its constructor then does not run again, an overridden `then` starts
 * nothing, and the hook is told the parent.
 */
function listen(promise: PromiseLike<unknown>, onValue: Method, onError: Method): PromiseLike<unknown> {
  const prototype = Reflect.getPrototypeOf(promise);
  if (prototype === Promise.prototype || !isSubclassed(promise) || !isNativePromise(promise)) {
    return promise.then(onValue, onError);
  }
  Reflect.setPrototypeOf(promise, Promise.prototype);
  try {
    return Promise.prototype.then.call(promise, onValue, onError);
  } catch {
    // It only inherits from Promise, as a p-cancelable does, and its own `then` follows.
  } finally {
    Reflect.setPrototypeOf(promise, prototype);
  }
  return promise.then(onValue, onError);
}
