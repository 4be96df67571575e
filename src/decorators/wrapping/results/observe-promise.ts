import type { Stage } from '../../../core/stages/stage.js';
import type { Method } from '../../../platform/method.js';
import { markHandled } from '../../../platform/value-tests.js';
import type { Settlement } from './derive-promise.js';
import { intercept } from './intercept.js';
import { reportUnlessHandled, silence } from './open-rejections.js';
import {
  hasListener,
  holdPromiseHook,
  isTrackedSinceCreation,
  listenUncounted,
  mayHaveHiddenListener,
  releasePromiseHook,
} from './promise-hook.js';
import { isNativePromise, isSubclassed } from './promise-shapes.js';

/** Where to log a rejection when it is not known whether the program handles it. */
export type FaultLog = Pick<Stage, 'faulted'>;

/** The first observation of each promise. One that is returned again keeps its derived promise, and so is reported once. */
const observations = new WeakMap<object, Observation>();

/**
 * Tells a listener how a promise settles that others may have too. Listening marks the promise as handled, so this
 * gives a derived promise, which settles like it, and whose rejection is unhandled only if the original's would have
 * been. The caller may be given either of the two.
 */
export function observePromise(
  promise: PromiseLike<unknown>,
  listener: Settlement,
  log: FaultLog,
): PromiseLike<unknown> {
  const known = observations.get(promise);
  if (known !== undefined) {
    listenUncounted(() => listen(promise, listener.settle.bind(listener), listener.fail.bind(listener)));
    return known.derived;
  }
  const observation = new Observation(promise, listener, log);
  observations.set(promise, observation);
  return observation.derived;
}

class Observation {
  readonly derived: PromiseLike<unknown>;
  /** The native promise that `then` listened to: the observed one itself, or one that it keeps inside. */
  readonly #source: object | undefined;
  #thenWasCalled = false;

  constructor(promise: PromiseLike<unknown>, listener: Settlement, log: FaultLog) {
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
      this.#rejected(error, log);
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
        note();
        return original.apply(this, args);
      };
    });
    return restore;
  }

  #isHandled(): boolean {
    return this.#thenWasCalled || (this.#source !== undefined && hasListener(this.#source));
  }

  #rejected(error: unknown, log: FaultLog): void {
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
      // Every listener to a subclass is hidden, so for a subclass a hidden listener is the ordinary kind.
      if (source !== undefined && isSubclassed(source) && mayHaveHiddenListener(source)) return;
      log.faulted('A returned promise', 'its error is logged here, in case nothing else handles it', error);
    };
    const rejection = { derived, logIfStillUnknown };
    if (source === undefined || !isTrackedSinceCreation(source) || mayHaveHiddenListener(source)) silence(rejection);
    else reportUnlessHandled(source, rejection);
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
