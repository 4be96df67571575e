import { awaitCalls, disposeNow, disposeWhenIdle, holdReports } from '../lifecycle/disposal.js';
import { InstrumentedSink } from '../lifecycle/instrumented-sink.js';
import { lifecycleOf } from '../lifecycle/lifecycle.js';
import type { Method } from '../platform/method.js';
import { shared } from '../platform/shared-state.js';
import { isObject } from '../platform/value-tests.js';
import { checkValue } from '../validation/check-options.js';
import { AN_OBJECT } from '../validation/value-rules.js';
import { copyIdentity } from './copy-identity.js';
import { liveMethod } from './live-method.js';
import { canPutMethod, methodOf, putMethod } from './select-methods.js';
import { isEagerPromise, standInFor } from './wrapping/results/derive-promise.js';

declare module '../platform/shared-state.js' {
  interface SharedState {
    disposeMethods?: { stock: WeakSet<object>; chained: WeakSet<object> };
  }
}

/** Methods of this package's own making, and methods of the user's that already report. */
const { stock, chained } = (shared.disposeMethods ??= { stock: new WeakSet(), chained: new WeakSet() });

const ADDED = {
  [Symbol.dispose](this: object): void {
    disposeNow(this, () => closeBy(this, Symbol.asyncDispose));
  },
  [Symbol.asyncDispose](this: object): Promise<void> {
    return disposeWhenIdle(this, () => closeBy(this, Symbol.dispose));
  },
};

for (const home of [ADDED, InstrumentedSink.prototype]) {
  for (const key of [Symbol.dispose, Symbol.asyncDispose]) stock.add(methodOf(home, key)!);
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
    return method ? !stock.has(method) && !chained.has(method) : key !== 'close' && !(key in target);
  });
  if (!keys.every((key) => canPutMethod(target, key))) {
    throw new TypeError(`${where}: disposal cannot be added, because the object is frozen, sealed or not extensible`);
  }
  return (): void => {
    for (const key of keys) {
      const method = methodOf(target, key);
      const replacement = method
        ? copyIdentity(method, chain(key, liveMethod(target, key, method)))
        : methodOf(ADDED, key)!;
      if (method) chained.add(replacement);
      putMethod(target, key, replacement);
    }
  };
}

/** An added dispose method runs the user's other one, which is what `await using` did before, or else `close`. */
function closeBy(instance: object, otherKey: symbol): unknown {
  const other = methodOf(instance, otherKey);
  return (other && !stock.has(other) ? other : methodOf(instance, 'close'))?.call(instance);
}

/** The user's method runs every time, as it did. The reports follow it. */
function chain(key: PropertyKey, method: Method): Method {
  const holder = {
    chained(this: unknown, ...args: unknown[]): unknown {
      if (!isObject(this)) return method.apply(this, args);
      const lifecycle = lifecycleOf(this);
      const first = key === 'close' || !lifecycle.disposed;
      const release = holdReports(this);
      const done = (): void => {
        lifecycle[key === 'close' ? 'closed' : 'disposed'] = true;
        release(first);
      };
      if (key === 'close') lifecycle.closed = true;
      if (key === Symbol.asyncDispose) return whenIdle(this, () => method.apply(this, args), done);
      let result: unknown;
      try {
        result = method.apply(this, args);
      } catch (error) {
        done();
        throw error;
      }
      if (!isObject(result) || !isEagerPromise(result)) {
        done();
        return result;
      }
      const closed = lifecycle.closingBegan();
      const settle = (): void => {
        closed();
        done();
      };
      return standInFor(result, { settle, fail: settle });
    },
  };
  return Reflect.get(holder, 'chained');
}

async function whenIdle(instance: object, dispose: () => unknown, done: () => void): Promise<unknown> {
  try {
    return await dispose();
  } finally {
    await awaitCalls(instance);
    done();
  }
}
