import type { InjectionToken } from '@nestjs/common';
import type { ModulesContainer } from '@nestjs/core';
import { instrument, type InstrumentOptions } from '../decorators/instrument.js';
import { classNameOf } from '../decorators/member-names.js';
import { selectMethods } from '../decorators/select-methods.js';
import { isObject } from '../platform/value-tests.js';
import { showValue } from '../validation/check-options.js';
import type { InstrumentedProvider } from './module-options.js';
import { classOf, hasMetadata, type InstanceWrapper, tokenName } from './nest-container.js';

type Selection = Pick<InstrumentedProvider, 'methods' | 'except'>;

/** Measures every provider of an app that has a token, or throws an error that names the token. */
export function instrumentProvider(modules: ModulesContainer, provider: InstrumentedProvider): void {
  const name = tokenName(provider.token);
  try {
    const targets = new Set(targetsOf(modules, provider.token));
    if (targets.size === 0) throw new TypeError(whyMissing(modules, provider.token));
    for (const target of targets) {
      for (const [home, selection] of placesToWrap(target, provider)) {
        instrument(home, optionsFor(home, name, { ...provider, ...selection }));
      }
    }
  } catch (cause) {
    throw new TypeError(`SinkmeterModule cannot instrument ${name}: ${(cause as Error).message}`, { cause });
  }
}

function targetsOf(modules: ModulesContainer, token: InjectionToken): object[] {
  const wrappers = [...modules.values()].flatMap((module) => module.providers.get(token) ?? []);
  return wrappers.flatMap((wrapper) => {
    if (wrapper.isDependencyTreeStatic() && !wrapper.isTransient) return [instanceOf(wrapper)];
    if (wrapper.isAlias) return targetsOf(modules, wrapper.inject?.[0] as InjectionToken);
    // Nest does not announce new instances, so their class is measured.
    const type = classOf(wrapper);
    if (type) return [type.prototype];
    throw new TypeError('it is a request-scoped or transient factory. Call instrument() on the value in the factory');
  });
}

function instanceOf(wrapper: InstanceWrapper): object {
  const instance: unknown = wrapper.instance;
  if (!isObject(instance)) throw new TypeError(`its value must be an object, got ${showValue(instance)}`);
  return instance;
}

/**
 * Nest takes a handler, such as a gateway's or a GraphQL resolver's, from the prototype, and would pass by a wrapper on
 * the instance. So a class with a handler among its chosen methods is measured on its prototype.
 */
function placesToWrap(target: object, { methods, except }: Selection): [home: object, selection: Selection][] {
  const inPlace: [object, Selection][] = [[target, { methods, except }]];
  const prototype = Reflect.getPrototypeOf(target);
  if (typeof target === 'function' || prototype === null || Object.hasOwn(target, 'constructor')) return inPlace;
  const where = `instrument on ${classNameOf(target) ?? 'an object'}`;
  const chosen = [...selectMethods(where, target, methods, true, except)];
  const inherited = chosen.filter(([key]) => !Object.hasOwn(target, key));
  if (!inherited.some(([, method]) => hasMetadata(method))) return inPlace;
  const own = chosen.filter(([key]) => Object.hasOwn(target, key));
  const only = (entries: typeof chosen): Selection => ({
    methods: entries.map(([key]) => key as string | symbol),
    except: undefined,
  });
  const places: [object, Selection][] = [[prototype, only(inherited)]];
  return own.length === 0 ? places : [...places, [target, only(own)]];
}

function optionsFor(
  target: object,
  nameOfToken: string,
  provider: InstrumentedProvider,
): InstrumentOptions<never[], never, object> {
  const { methods, except, throughput, latency } = provider;
  const isFunction = typeof target === 'function';
  if (isFunction && methods === undefined) {
    throw new TypeError('it is a function. Name its members in methods, or provide instrument(theFunction) instead');
  }
  const name = provider.name ?? (isFunction || classNameOf(target) === undefined ? nameOfToken : undefined);
  const both = throughput === undefined && latency === undefined;
  // A name in the options of either kind applies to both, and wins over the provider's.
  const named = (throughput?.name ?? latency?.name) === undefined && { name };
  const options: InstrumentOptions<never[], never, never> = {
    methods,
    except,
    throughput: both || throughput ? { ...throughput, ...named } : undefined,
    latency: both || latency ? { ...latency, ...named } : undefined,
  };
  // Only Nest's container knows the provider's type, so a `name` function is taken to accept it.
  return options as InstrumentOptions<never[], never, object>;
}

function whyMissing(modules: ModulesContainer, token: InjectionToken): string {
  return [...modules.values()].some((module) => module.controllers.has(token))
    ? "it is a controller. Decorate it, or use instrument: 'all'"
    : 'no module has a provider with this token. Import the module that provides it, or correct the token';
}
