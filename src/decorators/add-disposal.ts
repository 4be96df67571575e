import { disposeNow, disposeWhenIdle } from '../lifecycle/disposal.js';
import { type InstanceOptions, setInstanceOptions } from '../lifecycle/instance-options.js';
import { closeKeyOf, lifecycleOf } from '../lifecycle/lifecycle.js';
import { INSTANCE_RULES } from '../options/option-rules.js';
import type { Method } from '../platform/method.js';
import { checkOptions, checkValue } from '../validation/check-options.js';
import { AN_OBJECT } from '../validation/value-rules.js';
import { chainReports, DISPOSE_KEYS, reportingMethods } from './chain-closing.js';
import { CLOSING_RULES } from './decorator-rules.js';
import type { ClosingOptions } from './decorator-types.js';
import { keyName } from './member-names.js';
import { canPutMethod, methodOf, putMethod } from './select-methods.js';

/** Options of `disposable`. */
export interface DisposableOptions extends InstanceOptions, ClosingOptions {}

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

for (const key of DISPOSE_KEYS) reportingMethods.set(Reflect.get(ADDED, key) as Method, 'ours');

/**
 * Gives an instance the type that `using` needs, and options of its own. If no class decorator has added disposal, this
 * adds it: the instance's own `close` and dispose methods run as before, and the final reports follow.
 *
 * @example
 * await using exporter = disposable(new Exporter(), { name: 'traces', closeMethod: 'shutdown' });
 */
export function disposable<T extends object>(
  instance: T,
  options?: DisposableOptions,
): T & Disposable & AsyncDisposable;
export function disposable(instance: object, ...rest: unknown[]): object {
  checkValue('disposable', 'the instance', instance, AN_OBJECT);
  // `instances.map(disposable)` gives an index where the options go.
  const options = typeof rest[0] === 'number' ? undefined : (rest[0] as DisposableOptions | undefined);
  const checked = checkOptions('disposable', options, { ...INSTANCE_RULES, ...CLOSING_RULES });
  planDisposal('disposable', instance, checked.closeMethod)();
  setInstanceOptions(instance, checked);
  return instance;
}

/** Checks that disposal can be added to an object or prototype, and gives the function that adds it. */
export function planDisposal(where: string, target: object, closeMethod?: PropertyKey): () => void {
  if (closeMethod !== undefined && methodOf(target, closeMethod) === undefined) {
    const advice = "Name the method that flushes and closes it, as in closeMethod: 'shutdown'";
    throw new TypeError(
      `${where}: closeMethod names ${keyName(closeMethod)}, which is not one of its methods. ${advice}`,
    );
  }
  const closeKey = closeMethod ?? closeKeyOf(target) ?? 'close';
  const keys = [closeKey, ...DISPOSE_KEYS].filter((key) => {
    const method = methodOf(target, key);
    return method ? !reportingMethods.has(method) : key !== closeKey && !(key in target);
  });
  if (!keys.every((key) => canPutMethod(target, key))) {
    throw new TypeError(`${where}: disposal cannot be added, because the object is frozen, sealed or not extensible`);
  }
  return (): void => {
    lifecycleOf(target).closeKey = closeKey;
    for (const key of keys) {
      const method = methodOf(target, key);
      if (method) chainReports(target, key, method);
      else putMethod(target, key, Reflect.get(ADDED, key) as Method);
    }
  };
}

/**
 * An added dispose method runs the user's other one, which is what `await using` did before, or else `close`. The other
 * one may only pass the call back to an added method, by `super` or as another release's wrapper. That one then closes.
 */
function closerOf(instance: object, otherKey: symbol): () => unknown {
  const other = methodOf(instance, otherKey);
  if (!other || reportingMethods.get(other) === 'ours') return closeUnlessClosed.bind(undefined, instance);
  return (): unknown => {
    handingOver.add(instance);
    try {
      return other.call(instance);
    } finally {
      handingOver.delete(instance);
    }
  };
}

/** Runs `close`, or the `closeMethod`. */
function closeUnlessClosed(instance: object): unknown {
  return lifecycleOf(instance).closed ? undefined : methodOf(instance, closeKeyOf(instance) ?? 'close')?.call(instance);
}
