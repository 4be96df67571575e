// Puts an instance's final reports after the user's own `close` and dispose methods.
import { lostRejection } from '../core/stages/notice.js';
import { awaitCalls, holdReports } from '../lifecycle/disposal.js';
import { stagesOf } from '../lifecycle/flush.js';
import { closeKeyOf, lifecycleOf } from '../lifecycle/lifecycle.js';
import type { Method } from '../platform/method.js';
import { shared } from '../platform/shared-state.js';
import { isObject } from '../platform/value-tests.js';
import '../platform/well-known-symbols.js';
import { tableOf } from '../registry/tracker-registry.js';
import { copyIdentity } from './copy-identity.js';
import { liveMethod } from './live-method.js';
import { lookupBehind } from './method-lookup.js';
import { canPutMethod, methodOf, putMethod } from './select-methods.js';
import { derivePromise, type Settlement } from './wrapping/results/derive-promise.js';
import { observePromise } from './wrapping/results/observe-promise.js';
import { PromiseForecast } from './wrapping/results/promise-forecast.js';
import { isEagerPromise } from './wrapping/results/promise-shapes.js';

declare module '../platform/shared-state.js' {
  interface SharedState {
    disposeMethods?: WeakMap<object, 'ours' | 'chained'>;
  }
}

/** The methods that report already: this package's own, and those of the user's that the reports are chained onto. */
export const reportingMethods = (shared.disposeMethods ??= new WeakMap());

/** The keys of the two dispose methods. */
export const DISPOSE_KEYS: readonly symbol[] = [Symbol.dispose, Symbol.asyncDispose];

/**
 * Chains the reports onto whichever closing methods of an instance or prototype do not report yet, such as a subclass's
 * own. That is `close` only where this package disposes of the instance. A stream reports by its `close` event.
 */
export function chainClosingOf(object: object, isHome = false): void {
  const closeKey = closeKeyOf(object);
  if (closeKey === undefined && methodOf(object, 'pipe') && methodOf(object, 'prependOnceListener')) return;
  for (const key of closeKey === undefined ? DISPOSE_KEYS : [closeKey, ...DISPOSE_KEYS]) {
    const method = methodOf(object, key);
    if (method === undefined || reportingMethods.has(method)) continue;
    // A bound copy calls the class's method, which is chained.
    if (method.name === `bound ${String(key)}`) continue;
    const home = isHome || Object.hasOwn(object, key) ? object : Reflect.getPrototypeOf(object);
    if (home !== null && canPutMethod(home, key)) chainReports(home, key, method);
  }
}

/** The same at an instance's first call, by when its fields are set. */
export function chainClosingOfInstance(instance: unknown): void {
  if (isObject(instance)) chainClosingOf(instance, typeof instance === 'function');
}

/** Puts a method on `home` that runs the user's one, and then the reports. */
export function chainReports(home: object, key: PropertyKey, method: Method): void {
  const replacement = copyIdentity(method, chain(key, liveMethod(home, key, method)));
  reportingMethods.set(replacement, 'chained');
  if (firstReleaseMethods()?.has(method)) firstReleaseMethods()?.add(replacement);
  putMethod(home, key, replacement);
}

/**
 * The dispose methods that the first release adds skip `close` if the other dispose method is not in this set of theirs.
 * So a wrapper around one of them must join the set.
 */
function firstReleaseMethods(): WeakSet<object> | undefined {
  const state = Reflect.get(globalThis, Symbol.for('sinkmeter.v1')) as
    Map<string, { stock: WeakSet<object> }> | undefined;
  return state?.get('disposal')?.stock;
}

/** The user's method runs every time, and its caller gets its result. */
function chain(key: PropertyKey, live: Method): Method {
  const lookUp = lookupBehind(live);
  const forecast = new PromiseForecast(live);
  const closes = !DISPOSE_KEYS.includes(key as symbol);
  const holder = {
    chained(this: unknown, ...args: unknown[]): unknown {
      const method = lookUp?.() ?? live;
      if (!isObject(this)) return method.apply(this, args);
      const lifecycle = lifecycleOf(this);
      const first = closes || !lifecycle.disposed;
      const release = holdReports(this);
      const done = (): void => {
        if (!closes) lifecycle.markDisposed();
        release(first);
      };
      if (closes) lifecycle.markClosed();
      // A class that only has a dispose method of its own has not asked for a wait.
      if (key === Symbol.asyncDispose && closeKeyOf(this) !== undefined)
        return whenIdle(this, method.bind(this, ...args), done);
      if (forecast.expected) forecast.beforeCall();
      let result: unknown;
      try {
        result = method.apply(this, args);
      } catch (error) {
        done();
        throw error;
      }
      // The engine listens to a dispose method's promise unseen. That of `close` stays the same, and so settles no later.
      if (!closes && forecast.isAsync && result instanceof Promise)
        return derivePromise(result, whenClosed(this, done));
      forecast.afterCall(isEagerPromise(result));
      if (isEagerPromise(result)) whenSettled(this, result, done);
      else done();
      return result;
    },
  };
  return Reflect.get(holder, 'chained');
}

/** Notes that an instance is closing, until the listener that this gives hears otherwise. */
function whenClosed(instance: object, done: () => void): Settlement {
  const closed = lifecycleOf(instance).closingBegan();
  const settle = (): void => {
    closed();
    done();
  };
  return { settle, fail: settle };
}

function whenSettled(instance: object, closing: PromiseLike<unknown>, done: () => void): void {
  const listener = whenClosed(instance, done);
  const logRejection = (error: unknown): void => {
    const [stage] = stagesOf(instance);
    if (stage) stage.logRejection(error);
    else tableOf(undefined).outputs.notify(lostRejection(error));
  };
  try {
    observePromise(closing, listener, { logRejection });
  } catch {
    // It only looks like a promise, and its `then` throws.
    listener.settle(undefined);
  }
}

async function whenIdle(instance: object, dispose: () => unknown, done: () => void): Promise<unknown> {
  try {
    return await dispose();
  } finally {
    await awaitCalls(instance);
    done();
  }
}
