import { lostRejection } from '../core/stages/notice.js';
import { awaitCalls, disposeNow, disposeWhenIdle, holdReports } from '../lifecycle/disposal.js';
import { stagesOf } from '../lifecycle/flush.js';
import { InstrumentedSink } from '../lifecycle/instrumented-sink.js';
import { lifecycleOf } from '../lifecycle/lifecycle.js';
import type { Method } from '../platform/method.js';
import { shared } from '../platform/shared-state.js';
import { isObject } from '../platform/value-tests.js';
import { tableOf } from '../registry/tracker-registry.js';
import { checkValue } from '../validation/check-options.js';
import { AN_OBJECT } from '../validation/value-rules.js';
import { copyIdentity } from './copy-identity.js';
import { liveMethod } from './live-method.js';
import { lookupBehind } from './method-lookup.js';
import { canPutMethod, methodOf, putMethod } from './select-methods.js';
import { derivePromise, type Settlement } from './wrapping/results/derive-promise.js';
import { PromiseForecast } from './wrapping/results/promise-forecast.js';
import { isEagerPromise } from './wrapping/results/promise-shapes.js';
import { observePromise, type RejectionLog } from './wrapping/results/observe-promise.js';

declare module '../platform/shared-state.js' {
  interface SharedState {
    disposeMethods?: WeakMap<object, 'ours' | 'chained'>;
  }
}

/** The methods that report already: this package's own, and those of the user's that the reports are chained onto. */
const reporting = (shared.disposeMethods ??= new WeakMap());

/** The instances on which an added dispose method is calling the user's other dispose method right now. */
const handingOver = new WeakSet();

const ADDED = {
  [Symbol.dispose](this: object): void {
    if (handingOver.delete(this)) void closeUnlessClosed(this);
    else disposeNow(this, closerOf(this, Symbol.asyncDispose));
  },
  [Symbol.asyncDispose](this: object): Promise<void> {
    if (handingOver.delete(this)) return Promise.resolve(closeUnlessClosed(this) as undefined);
    return disposeWhenIdle(this, closerOf(this, Symbol.dispose));
  },
};

for (const home of [ADDED, InstrumentedSink.prototype]) {
  for (const key of [Symbol.dispose, Symbol.asyncDispose]) reporting.set(Reflect.get(home, key) as Method, 'ours');
}

/**
 * Gives an instance the type that `using` needs. If no class decorator has added disposal, this adds it: the instance's
 * own `close` and dispose methods run as before, and the final reports follow.
 *
 * @example
 * using sink = disposable(new OrderSink());
 */
export function disposable<T extends object>(instance: T): T & Disposable & AsyncDisposable {
  checkValue('disposable', 'the instance', instance, AN_OBJECT);
  planDisposal('disposable', instance)();
  return instance as T & Disposable & AsyncDisposable;
}

/** Checks that disposal can be added to an object or prototype, and gives the function that adds it. */
export function planDisposal(where: string, target: object): () => void {
  const keys = ['close', Symbol.dispose, Symbol.asyncDispose].filter((key) => {
    const method = methodOf(target, key);
    return method ? !reporting.has(method) : key !== 'close' && !(key in target);
  });
  if (!keys.every((key) => canPutMethod(target, key))) {
    throw new TypeError(`${where}: disposal cannot be added, because the object is frozen, sealed or not extensible`);
  }
  return (): void => {
    for (const key of keys) {
      const method = methodOf(target, key);
      const replacement = method && copyIdentity(method, chain(key, liveMethod(target, key, method)));
      if (replacement) reporting.set(replacement, 'chained');
      if (replacement && firstReleaseMethods()?.has(method)) firstReleaseMethods()?.add(replacement);
      putMethod(target, key, replacement ?? (ADDED[key as keyof typeof ADDED] as Method));
    }
  };
}

/**
 * An added dispose method runs the user's other one, which is what `await using` did before, or else `close`. The other
 * one may only pass the call back to an added method, by `super` or as another release's wrapper. That one then closes.
 */
function closerOf(instance: object, otherKey: symbol): () => unknown {
  const other = methodOf(instance, otherKey);
  if (!other || reporting.get(other) === 'ours') return closeUnlessClosed.bind(undefined, instance);
  return (): unknown => {
    handingOver.add(instance);
    try {
      return other.call(instance);
    } finally {
      handingOver.delete(instance);
    }
  };
}

function closeUnlessClosed(instance: object): unknown {
  return lifecycleOf(instance).closed ? undefined : methodOf(instance, 'close')?.call(instance);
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

/** The user's method runs every time, and its caller gets its result. The reports follow it. */
function chain(key: PropertyKey, live: Method): Method {
  const lookUp = lookupBehind(live);
  const forecast = new PromiseForecast(live);
  const holder = {
    chained(this: unknown, ...args: unknown[]): unknown {
      const method = lookUp?.() ?? live;
      if (!isObject(this)) return method.apply(this, args);
      const lifecycle = lifecycleOf(this);
      const first = key === 'close' || !lifecycle.disposed;
      const release = holdReports(this);
      const done = (): void => {
        if (key !== 'close') lifecycle.markDisposed();
        release(first);
      };
      if (key === 'close') lifecycle.markClosed();
      if (key === Symbol.asyncDispose) return whenIdle(this, method.bind(this, ...args), done);
      if (forecast.expected) forecast.beforeCall();
      let result: unknown;
      try {
        result = method.apply(this, args);
      } catch (error) {
        done();
        throw error;
      }
      if (forecast.isAsync && result instanceof Promise) return derivePromise(result, whenClosed(this, done));
      forecast.afterCall(isEagerPromise(result));
      if (isEagerPromise(result)) whenSettled(this, result, done);
      else done();
      return result;
    },
  };
  return forecast.passOnTo(Reflect.get(holder, 'chained'));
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
  const log: RejectionLog = {
    logRejection(error): void {
      const [stage] = stagesOf(instance);
      if (stage) stage.logRejection(error);
      else tableOf(undefined).outputs.notify(lostRejection(error));
    },
  };
  try {
    observePromise(closing, listener, log);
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
