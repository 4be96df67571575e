import type { InjectionToken } from '@nestjs/common';
import type { ModulesContainer } from '@nestjs/core';
import { declaredNameOf, isMixin } from '../decorators/declared-name.js';
import { liveMethod } from '../decorators/live-method.js';
import { MeasuredMethod } from '../decorators/measured-method.js';
import { methodOf } from '../decorators/select-methods.js';
import type { Method } from '../platform/method.js';
import { type AppClass, classesIn, classesOfInstances, isFrameworkModule } from './app-classes.js';
import { Exceptions } from './exceptions.js';
import { warn, warningsLogger } from './loggers.js';
import { hasMetadata, type NestModule, tokenName } from './nest-container.js';
import { ownClassesAmong } from './own-code.js';
import { PrototypePatches, unpatched } from './prototype-patches.js';

const NEVER_MEASURED = new Set([
  // The lifecycle hooks of providers, and of gateways.
  'onModuleInit',
  'onApplicationBootstrap',
  'onModuleDestroy',
  'beforeApplicationShutdown',
  'onApplicationShutdown',
  'afterInit',
  'handleConnection',
  'handleDisconnect',
  // An interceptor's result lasts as long as the handler, so it would be blamed for the handler's time.
  'intercept',
]);

/** Carries out `instrument: 'all'` for one app. It wraps methods on prototypes, and adds no disposal. */
export class AllInstrumentation {
  readonly #exceptions = new Exceptions();
  readonly #modules: ModulesContainer;
  readonly #patches = new PrototypePatches();
  readonly #seenModules = new Set<NestModule>();
  /** For each class, or each mixin's source, the `Class` part of its stages' names. */
  readonly #names = new Map<object | string, string>();
  /** A class is left out altogether if one of its providers is, because they all share its prototype. */
  readonly #exceptedClasses = new Set<object>();
  #warnedOfLibraries = false;

  constructor(modules: ModulesContainer) {
    this.#modules = modules;
  }

  /** Measures the app's own classes in the modules that are new since the last call. */
  measureNewModules(except: readonly InjectionToken[]): void {
    this.#exceptions.add(except);
    const modules = [...this.#modules.values()].filter((module) => !this.#seenModules.has(module));
    for (const module of modules) this.#seenModules.add(module);
    this.#measureClasses(modules.flatMap(classesIn));
  }

  /** Measures the app's own classes among global guards, pipes, interceptors and filters, as part of the root module. */
  measureGlobalEnhancers(enhancers: readonly unknown[]): void {
    this.#measureClasses(classesOfInstances(this.#rootModule, enhancers));
  }

  /** Warns of each entry of `except` that has left nothing out, as it may be misspelt. */
  warnOfUnmatchedExceptions(): void {
    for (const name of this.#exceptions.takeUnmatched()) {
      warn(`except names ${name}, which is no provider, controller, method or module that the app has at its start`);
    }
  }

  /** Puts the original methods back. */
  restore(): void {
    this.#patches.remove();
    this.#seenModules.clear();
  }

  get #rootModule(): NestModule {
    return [...this.#modules.values()].find((module) => !isFrameworkModule(module))!;
  }

  #measureClasses(classes: readonly AppClass[]): void {
    if (classes.length === 0) return;
    const own = this.#ownAmong(classes);
    for (const found of classes) {
      const name = own.has(found.type) ? this.#nameOf(found) : plainNameOf(found);
      if (this.#exceptions.hasClass(found, name)) this.#exceptedClasses.add(found.type);
    }
    for (const found of classes) {
      const hasOwnCode = found.lineage.some(({ type }) => own.has(type));
      if (hasOwnCode && !this.#exceptedClasses.has(found.type) && !isLogger(found)) this.#measureClass(found, own);
    }
  }

  /**
   * An inherited method is wrapped on the provider's own prototype, so that two providers with one base class get a
   * stage each. Nest orders routes as it finds them along the prototype chain, so an inherited route that is not to be
   * measured moves there with the others.
   */
  #measureClass(found: AppClass, own: ReadonlySet<object>): void {
    const { prototype, lineage, instance } = found;
    const declaringClasses = new Map<string, object>();
    for (const link of lineage) {
      for (const key of Object.getOwnPropertyNames(link.prototype)) {
        if (key !== 'constructor' && !declaringClasses.has(key)) declaringClasses.set(key, link.type);
      }
    }
    for (const [key, declaringClass] of declaringClasses) {
      const current = methodOf(prototype, key);
      if (current === undefined || isConstructor(current)) continue;
      const method = unpatched(current);
      const name = `${this.#nameOf(found)}.${key}`;
      const leftOut = this.#exceptions.hasStage(name) || NEVER_MEASURED.has(key) || !own.has(declaringClass);
      const measuredAlready = (method === current || Object.hasOwn(instance, key)) && MeasuredMethod.of(instance, key);
      if (!leftOut && !measuredAlready) {
        this.#patches.apply(prototype, key, method, () => measure(liveMethod(prototype, key, method), key, name));
      } else if (!Object.hasOwn(prototype, key) && hasMetadata(method)) {
        this.#patches.apply(prototype, key, method, () => method);
      }
    }
  }

  #ownAmong(classes: readonly AppClass[]): Set<object> {
    const typesOf = (list: readonly AppClass[]): object[] =>
      list.flatMap(({ lineage }) => lineage.map(({ type }) => type));
    try {
      return ownClassesAmong(typesOf(classes), this.#rootModule.metatype);
    } catch (error) {
      if (!this.#warnedOfLibraries) {
        warn(
          `instrument: 'all' cannot tell the app's classes from those of libraries (${(error as Error).message}). ` +
            "It measures the decorated classes that Nest instantiates. Name a library's modules in except",
        );
      }
      this.#warnedOfLibraries = true;
      return new Set(typesOf(classes.filter(({ madeByNest }) => madeByNest)).filter(hasMetadata));
    }
  }

  /**
   * Two classes of one name must not share stages, so the second has its module's name in front. The mixins that one
   * function makes, such as `RoleGuard('admin')` and `RoleGuard('staff')`, are the same code and count as one class.
   */
  #nameOf(found: AppClass): string {
    const key = isMixin(found.type) ? Function.prototype.toString.call(found.type) : found.type;
    let name = this.#names.get(key);
    if (name === undefined) {
      name = plainNameOf(found);
      if ([...this.#names.values()].includes(name)) name = `${tokenName(found.module.metatype)}.${name}`;
      this.#names.set(key, name);
    }
    return name;
  }
}

function plainNameOf({ type, token }: AppClass): string {
  return tokenName(declaredNameOf(type) ? type : token);
}

/** Warnings may go through the app's logger, and measuring that would cause further ones. */
function isLogger({ prototype }: AppClass): boolean {
  const has = (key: string): boolean => methodOf(prototype, key) !== undefined;
  return has('warn') && (has('log') || has('info'));
}

/** Only a class has a `prototype` that cannot be replaced. */
function isConstructor(member: Method): boolean {
  return Reflect.getOwnPropertyDescriptor(member, 'prototype')?.writable === false;
}

function measure(method: Method, key: string, name: string): Method {
  const record = new MeasuredMethod(key, () => ({ name, unnamed: false }));
  const options = { name, logger: warningsLogger };
  return record.measure(record.measure(method, 'throughput', options), 'latency', options);
}
