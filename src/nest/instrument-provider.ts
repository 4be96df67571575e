import type { InjectionToken } from '@nestjs/common';
import type { ModulesContainer } from '@nestjs/core';
import { instrument, type InstrumentOptions } from '../decorators/instrument.js';
import { classNameOf } from '../decorators/member-names.js';
import { isObject } from '../platform/value-tests.js';
import { showValue } from '../validation/check-options.js';
import type { InstrumentedProvider } from './module-options.js';

type NestModule = NonNullable<ReturnType<ModulesContainer['get']>>;
type Wrapper = NonNullable<ReturnType<NestModule['providers']['get']>>;

/** Measures every provider of an app that has a token, or throws an error that names the token. */
export function instrumentProvider(modules: ModulesContainer, provider: InstrumentedProvider): void {
  const tokenName = nameOf(provider.token);
  try {
    const targets = new Set(targetsOf(modules, provider.token));
    if (targets.size === 0) throw new TypeError(whyMissing(modules, provider.token));
    for (const target of targets) instrument(target, optionsFor(target, tokenName, provider));
  } catch (cause) {
    throw new TypeError(`SinkmeterModule cannot instrument ${tokenName}: ${(cause as Error).message}`, { cause });
  }
}

function targetsOf(modules: ModulesContainer, token: InjectionToken): object[] {
  const wrappers = [...modules.values()].flatMap((module) => module.providers.get(token) ?? []);
  return wrappers.flatMap((wrapper) => {
    if (wrapper.isDependencyTreeStatic() && !wrapper.isTransient) return [instanceOf(wrapper)];
    if (wrapper.isAlias) return targetsOf(modules, wrapper.inject![0] as InjectionToken);
    // These instances come and go unseen, so their class is measured.
    if (!wrapper.isFactory) return [wrapper.metatype!.prototype as object];
    throw new TypeError('it is a request-scoped or transient factory. Call instrument() on the value in the factory');
  });
}

function instanceOf(wrapper: Wrapper): object {
  const instance: unknown = wrapper.instance;
  if (!isObject(instance)) throw new TypeError(`its value must be an object, got ${showValue(instance)}`);
  return instance;
}

function optionsFor(
  target: object,
  tokenName: string,
  provider: InstrumentedProvider,
): InstrumentOptions<never[], never, object> {
  const { methods, throughput, latency } = provider;
  const isFunction = typeof target === 'function';
  if (isFunction && methods === undefined) {
    throw new TypeError('it is a function. Name its members in methods, or provide instrument(theFunction) instead');
  }
  const name = provider.name ?? (isFunction || classNameOf(target) === undefined ? tokenName : undefined);
  const both = throughput === undefined && latency === undefined;
  // The two kinds share a name that only one of them gives.
  const named = (throughput?.name ?? latency?.name) === undefined && { name };
  const options: InstrumentOptions<never[], never, never> = {
    methods,
    throughput: both || throughput ? { ...throughput, ...named } : undefined,
    latency: both || latency ? { ...latency, ...named } : undefined,
  };
  return options as InstrumentOptions<never[], never, object>;
}

function whyMissing(modules: ModulesContainer, token: InjectionToken): string {
  return [...modules.values()].some((module) => module.controllers.has(token))
    ? 'it is a controller, whose routes are bound already. Instrument a provider that it calls, or decorate it'
    : 'no module has a provider with this token. Import the module that provides it, or correct the token';
}

function nameOf(token: InjectionToken): string {
  const name = typeof token === 'function' ? token.name : typeof token === 'symbol' ? token.description : token;
  return name?.trim() ? name : 'provider';
}
