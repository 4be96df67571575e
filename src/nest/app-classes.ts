import { types } from 'node:util';
import type { InjectionToken } from '@nestjs/common';
import { classOf, type InstanceWrapper, type NestModule } from './nest-container.js';

const FRAMEWORK_MODULES = ['InternalCoreModule', 'SinkmeterModule', 'SinkmeterCoreModule'];

/** A class and its prototype. */
export interface ClassLink {
  readonly type: object;
  readonly prototype: object;
}

/** The class behind a provider, a controller, a guard, a pipe, an interceptor or a filter. */
export interface AppClass extends ClassLink {
  readonly module: NestModule;
  readonly token: InjectionToken;
  /** The class, and then each that it extends. */
  readonly lineage: readonly ClassLink[];
  /** The value of a singleton. For other providers, the prototype stands for their instances. */
  readonly instance: object;
  /** Whether Nest instantiates it, and not a factory or the program. */
  readonly madeByNest: boolean;
}

/** Whether a module is Nest's or this package's own. It goes by name, which is the same in every copy of a package. */
export function isFrameworkModule(module: NestModule): boolean {
  return FRAMEWORK_MODULES.includes(module.name);
}

/** Finds the classes in a module, and runs no getter and no trap of a proxy to do so. */
export function classesIn(module: NestModule): AppClass[] {
  if (isFrameworkModule(module)) return [];
  const wrappers = [...module.controllers.values(), ...module.providers.values(), ...module.injectables.values()];
  return wrappers
    .filter((wrapper) => !wrapper.isAlias && wrapper.token !== module.metatype)
    .flatMap((wrapper) => describe(module, wrapper) ?? []);
}

function describe(module: NestModule, wrapper: InstanceWrapper): AppClass | undefined {
  const declared = classOf(wrapper);
  const value: unknown = wrapper.instance;
  const instance = typeof value === 'object' && value !== null ? value : undefined;
  if (types.isProxy(value)) return undefined;
  const lineage = lineageOf(declared?.prototype ?? (instance && Reflect.getPrototypeOf(instance)) ?? null);
  const [first] = lineage;
  if (first === undefined) return undefined;
  const madeByNest = declared !== undefined;
  return { ...first, module, token: wrapper.token, lineage, instance: instance ?? first.prototype, madeByNest };
}

/** Gives nothing where a proxy is in the chain. */
function lineageOf(prototype: object | null): ClassLink[] {
  const lineage: ClassLink[] = [];
  for (let link = prototype; link !== null; link = Reflect.getPrototypeOf(link)) {
    if (types.isProxy(link)) return [];
    const type: unknown = Reflect.getOwnPropertyDescriptor(link, 'constructor')?.value;
    if (typeof type === 'function') lineage.push({ type, prototype: link });
  }
  return lineage;
}
