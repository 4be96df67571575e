import { inspect, types } from 'node:util';
import type { ModulesContainer } from '@nestjs/core';
import { hasMethods, isObject } from '../platform/value-tests.js';
import { nestLogger, warn } from './loggers.js';
import { type InstanceWrapper, tokenName } from './nest-container.js';
import { isSink, needsClosing } from './sinks.js';

/** The providers and controllers of one app that are sinks. */
export class AppSinks {
  readonly #modules: ModulesContainer;
  /** The providers that have been looked at. */
  readonly #seen = new Set<InstanceWrapper>();
  /** Each sink with its name, after the sinks that it depends on. */
  readonly #names = new Map<object, string>();
  #disposal: Promise<void> | undefined;

  constructor(modules: ModulesContainer) {
    this.#modules = modules;
  }

  /** Finds the sinks that are new since the last call. */
  findNew(): void {
    for (const { providers, controllers } of this.#modules.values()) {
      for (const wrapper of [...providers.values(), ...controllers.values()]) this.#visit(wrapper);
    }
  }

  /** Disposes of the sinks one at a time, each before those that it depends on, since it may send them a last batch. */
  dispose(): Promise<void> {
    // Nest 10 and 11 run a second shutdown beside the first, and that one must wait too.
    return (this.#disposal ??= this.#disposeInTurn().finally(() => (this.#disposal = undefined)));
  }

  /** Warns of each sink that nobody has closed, because what it holds is lost. */
  warnOfOpenSinks(): void {
    for (const [sink, name] of this.#names) {
      if (!needsClosing(sink)) continue;
      warn(
        `${name} is a sink that nobody closed, so any items that it still holds are lost. ` +
          'Give SinkmeterModule.forRoot disposeSinks: true, or close the sink in a shutdown hook',
      );
    }
  }

  #visit(wrapper: InstanceWrapper | undefined): void {
    if (wrapper === undefined || this.#seen.has(wrapper)) return;
    this.#seen.add(wrapper);
    for (const dependency of dependenciesOf(wrapper)) this.#visit(dependency);
    for (const instance of lastingInstancesOf(wrapper)) {
      if (!isObject(instance) || types.isProxy(instance) || this.#names.has(instance)) continue;
      if (isSink(instance)) this.#names.set(instance, tokenName(wrapper.token));
    }
  }

  async #disposeInTurn(): Promise<void> {
    for (const [sink, name] of [...this.#names].reverse()) {
      try {
        if (hasMethods(sink, Symbol.asyncDispose)) await (sink as AsyncDisposable)[Symbol.asyncDispose]();
        else (sink as Disposable)[Symbol.dispose]();
      } catch (error) {
        // The error is the app's own, so `logger: false` does not hide it. The other sinks and the hooks still run.
        nestLogger.error(`Disposing of ${name} failed`, inspect(error));
      }
    }
  }
}

/** What is injected into a provider's constructor, factory or properties. Nest's types omit that a list may be missing. */
function dependenciesOf(wrapper: InstanceWrapper): (InstanceWrapper | undefined)[] {
  const parameters = wrapper.getCtorMetadata() as InstanceWrapper[] | undefined;
  const properties = wrapper.getPropertiesMetadata() as { wrapper: InstanceWrapper }[] | undefined;
  return [...(parameters ?? []), ...(properties ?? []).map((property) => property.wrapper)];
}

/** The instances that live as long as the app. A request-scoped provider has none, and a transient one may have many. */
function lastingInstancesOf(wrapper: InstanceWrapper): unknown[] {
  if (!wrapper.isDependencyTreeStatic()) return [];
  if (!wrapper.isTransient) return [wrapper.instance];
  return wrapper.getStaticTransientInstances().map((host): unknown => host?.instance);
}
