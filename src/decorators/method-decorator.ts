import type { MeterKind } from '../core/meters/settings.js';
import { closeKeyOf } from '../lifecycle/lifecycle.js';
import type { Method } from '../platform/method.js';
import { prototypeChain } from '../platform/prototype-chain.js';
import { isObject } from '../platform/value-tests.js';
import '../platform/well-known-symbols.js';
import { checkOptions, showValue } from '../validation/check-options.js';
import { chainClosingOf, chainClosingOfInstance } from './chain-closing.js';
import type { DeclaredOptions } from './declaration.js';
import { checkCombination, DECORATOR_NAMES, METHOD_RULES } from './decorator-rules.js';
import { MeasuredMethod } from './measured-method.js';
import { classNameOf, keyName, memberName } from './member-names.js';
import { isDisposable } from './wrapping/routes.js';

/** Decorates a method under `experimentalDecorators`. */
export function decorateLegacyMember(
  kind: MeterKind,
  options: DeclaredOptions | undefined,
  home: object,
  key: PropertyKey = 'constructor',
  descriptor: PropertyDescriptor | number | undefined,
): PropertyDescriptor {
  const where = `${DECORATOR_NAMES[kind]} on ${memberName(home, key)}`;
  if (typeof descriptor === 'number') throw notAMethod(where, 'parameter');
  if (typeof descriptor?.value !== 'function') {
    throw notAMethod(where, descriptor && ('get' in descriptor || 'set' in descriptor) ? 'getter or setter' : 'field');
  }
  const checked = checkOptions(where, options, METHOD_RULES[kind]);
  const measured =
    MeasuredMethod.at(home, key) ??
    new MeasuredMethod(key, () => ({ name: memberName(home, key), unnamed: false }))
      .attachTo(home)
      .onInstance(chainClosingOfInstance);
  // `using` takes the dispose method before the first call. A decorated one is about to be replaced by `descriptor`.
  if (typeof key !== 'symbol' && key !== closeKeyOf(home)) chainClosingOf(home, true);
  // Changed in place as well as returned, because some decorators that combine others drop what they return.
  descriptor.value = measureOnce(where, measured, descriptor.value as Method, kind, checked);
  return descriptor;
}

/** Decorates a method, or a field that holds a function, as a standard decorator. */
export function decorateMember(
  kind: MeterKind,
  options: DeclaredOptions | undefined,
  method: unknown,
  context: ClassMemberDecoratorContext,
): Method {
  // The class does not exist yet, so an error can name only the member.
  const where = `${DECORATOR_NAMES[kind]} on ${keyName(context.name)}`;
  if (context.kind !== 'method' && context.kind !== 'field') throw notAMethod(where, context.kind);
  const checked = checkOptions(where, options, METHOD_RULES[kind]);
  if (context.kind === 'field') return fieldInitializer(where, kind, checked, context);
  const measured =
    MeasuredMethod.at(homeOf(context), context.name) ?? MeasuredMethod.behind(method as Method) ?? declare(context);
  return measureOnce(where, measured, method as Method, kind, checked);
}

/** Each instance has a function of its own in a field, and so a wrapper of its own. */
function fieldInitializer(
  where: string,
  kind: MeterKind,
  options: DeclaredOptions,
  context: ClassFieldDecoratorContext,
): Method {
  const key = context.name;
  checkCombination(where, key, options);
  return function (this: unknown, value: unknown): Method {
    const instance = this as object;
    if (typeof value !== 'function')
      throw new TypeError(
        `${where}: a measured field must be set to a function where it is declared, got ${showValue(value)}`,
      );
    const name = memberName(decoratedClassIn(prototypeChain(instance), context)[0] ?? instance, key);
    const other = MeasuredMethod.at(instance, key);
    const measured =
      other?.measures(kind) === false
        ? other
        : new MeasuredMethod(key, () => ({ name, unnamed: false }))
            .attachTo(instance)
            .belongTo(instance)
            .onInstance(chainClosingOfInstance);
    chainClosingOfInstance(instance);
    return measured.measure(value as Method, kind, options);
  };
}

function measureOnce(
  where: string,
  measured: MeasuredMethod,
  method: Method,
  kind: MeterKind,
  options: DeclaredOptions,
): Method {
  checkCombination(where, measured.key, options);
  if (measured.measures(kind) && !measured.feeds(kind, options)) {
    throw new TypeError(`${where}: the method has this decorator already, for another stage. Write it once`);
  }
  return measured.measure(method, kind, options);
}

/** A standard decorator is not shown its class. That is found from the first instance, or the first call before one. */
function declare(context: ClassMethodDecoratorContext): MeasuredMethod {
  let home: object | undefined;
  const locate = (self: unknown): void => {
    if (home !== undefined || !isObject(self)) return;
    home = declaringObject(self, context, measured);
    if (home !== undefined) measured.attachTo(home);
  };
  const measured: MeasuredMethod = new MeasuredMethod(context.name, (self) => {
    locate(self);
    return { name: memberName(home, context.name), unnamed: false };
  });
  let chained: unknown;
  context.addInitializer(function (this: unknown) {
    locate(this);
    // `using` takes the dispose method before the first call.
    const prototype = Reflect.getPrototypeOf(this as object);
    if (prototype !== chained) chainClosingOfInstance(this);
    // An earlier instance of another class may have had no need to be told from others.
    if (prototype !== chained && isDisposable(this as object)) measured.forget(this as object);
    chained = prototype;
    // With no metadata and another decorator outside, the instance's own class is the best that can be known.
    if (home === undefined) measured.attachTo((home = Reflect.getPrototypeOf(this as object) ?? (this as object)));
  });
  return measured.registerAt(homeOf(context), context.name).onInstance(chainClosingOfInstance);
}

function declaringObject(
  self: object,
  context: ClassMethodDecoratorContext,
  measured: MeasuredMethod,
): object | undefined {
  if (context.static) return typeof self === 'function' ? self : undefined;
  const chain = prototypeChain(self);
  const withWrapper = chain.find((link) => {
    const method = ownValue(link, context.name);
    return isObject(method) && MeasuredMethod.behind(method) === measured;
  });
  if (withWrapper !== undefined) return withWrapper;
  const decorated = decoratedClassIn(chain, context);
  const declares = (link: object): boolean => context.private || Object.hasOwn(link, context.name);
  return decorated.find((link) => declares(link) && classNameOf(link) !== undefined) ?? decorated[0];
}

/** A prototype chain from the class that the class decorators returned, which may be a subclass of the one as written. */
function decoratedClassIn(chain: readonly object[], { metadata }: ClassMemberDecoratorContext): object[] {
  const start = chain.findIndex((link) => {
    const owner = ownValue(link, 'constructor');
    return isObject(owner) && isObject(metadata) && ownValue(owner, Symbol.metadata) === metadata;
  });
  return start < 0 ? [] : chain.slice(start);
}

const staticHomes = new WeakMap<object, object>();

/** What a class's decorators have in common. Static members get a home of their own, as they may share names. */
function homeOf({ metadata, static: isStatic }: ClassMethodDecoratorContext): object | undefined {
  if (!isObject(metadata)) return undefined;
  if (isStatic && !staticHomes.has(metadata)) staticHomes.set(metadata, {});
  return isStatic ? staticHomes.get(metadata) : metadata;
}

function ownValue(object: object, key: PropertyKey): unknown {
  return Reflect.getOwnPropertyDescriptor(object, key)?.value;
}

function notAMethod(where: string, what: string): TypeError {
  const article = what === 'accessor' ? 'an' : 'a';
  const advice =
    what === 'field'
      ? '. Under experimentalDecorators, write it as a method or wrap its function with instrument()'
      : '';
  return new TypeError(`${where}: only methods and classes can be measured, and this is ${article} ${what}${advice}`);
}
