import type { MeterKind } from '../core/meters/settings.js';
import { prototypeChain } from '../platform/prototype-chain.js';
import { checkOptions } from '../validation/check-options.js';
import type { DeclaredOptions } from './declaration.js';
import { DECORATOR_NAMES, METHOD_RULES, OBJECT_RULES } from './decorator-rules.js';
import { measureObject } from './measure-object.js';
import { MeasuredMethod } from './measured-method.js';
import { classNameOf, keyName, memberName } from './member-names.js';
import { type MethodSelection, selectMethods } from './select-methods.js';
import { checkForFields } from './unmeasured-fields.js';

/** The options of a class decorator, as far as they are read here. */
export interface ClassOptions extends DeclaredOptions {
  readonly methods?: MethodSelection | undefined;
  readonly except?: readonly (string | symbol)[] | undefined;
  readonly disposeTimeoutMs?: number | undefined;
  readonly closeMethod?: string | symbol | undefined;
}

/** Decorates a class in either dialect. The constructor stays the same object. */
export function decorateClass(
  kind: MeterKind,
  options: ClassOptions | undefined,
  constructor: { prototype: object },
  context?: ClassDecoratorContext,
): void {
  const where = `${DECORATOR_NAMES[kind]} on ${context?.name ?? classNameOf(constructor) ?? 'an anonymous class'}`;
  const rules = { ...METHOD_RULES[kind], ...OBJECT_RULES };
  const { methods, except, disposeTimeoutMs, closeMethod, ...declared } = checkOptions(where, options, rules);
  const target = constructor.prototype;
  const selected = selectMethods(where, target, methods, false, except, closeMethod);
  measureObject({
    where,
    target,
    methods: selected,
    kinds: [[kind, declared]],
    disposeTimeoutMs,
    closeMethod,
    recordFor(key, method) {
      // An inherited method gets a stage of its own here, unless the name is that of the one it has.
      const destination = { ...declared, nameSuffix: `.${keyName(key)}` };
      if (
        declared.name !== undefined &&
        !Object.hasOwn(target, key) &&
        MeasuredMethod.of(target, key)?.feeds(kind, destination)
      )
        return undefined;
      const name = memberName(namedClass(target, key, context?.name), key);
      const record =
        MeasuredMethod.at(target, key) ??
        MeasuredMethod.at(context?.metadata, key) ??
        (Object.hasOwn(target, key) ? MeasuredMethod.behind(method) : undefined) ??
        new MeasuredMethod(key, () => ({
          name,
          unnamed: false,
        }));
      return record.attachTo(target).measures(kind) ? undefined : record;
    },
  });
  const check = checkForFields(target, methods, except);
  for (const key of selected.keys()) MeasuredMethod.at(target, key)?.onInstance(check);
}

/** The prototype that names a stage. Another decorator may have put a subclass in the place of the class as written. */
function namedClass(target: object, key: PropertyKey, writtenName: string | undefined): object {
  const chain = prototypeChain(target);
  const written = writtenName === undefined ? undefined : chain.find((link) => classNameOf(link) === writtenName);
  const declaring = classNameOf(target) === undefined ? chain.find((link) => Object.hasOwn(link, key)) : undefined;
  return written ?? declaring ?? target;
}
