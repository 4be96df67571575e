import { types } from 'node:util';
import type { InjectionToken } from '@nestjs/common';
import { methodOf } from '../decorators/select-methods.js';
import { isObject } from '../platform/value-tests.js';
import { classOf, metadataOf, type NestModule } from './nest-container.js';

const FRAMEWORK_MODULES = ['InternalCoreModule', 'SinkmeterModule', 'SinkmeterCoreModule'];

/** The metadata that `@UseGuards`, `@UsePipes`, `@UseInterceptors` and `@UseFilters` leave on a class or a method. */
const ENHANCER_KEYS = ['__guards__', '__pipes__', '__interceptors__', '__exceptionFilters__'];

/** The metadata of a handler's parameters, which holds the pipes of `@Param` and its like. */
const PARAMETERS_KEY = '__routeArguments__';

/** A class and its prototype. */
export interface ClassLink {
  readonly type: object;
  readonly prototype: object;
}

/** The class behind a provider, a controller, a guard, a pipe, an interceptor or a filter. */
export interface AppClass extends ClassLink {
  readonly module: NestModule;
  /** The provider's token, or the class itself for an instance that is no provider. */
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
  const provided = wrappers
    .filter((wrapper) => !wrapper.isAlias && wrapper.token !== module.metatype)
    .flatMap((wrapper) => describe(module, wrapper.instance, classOf(wrapper), wrapper.token) ?? []);
  return [...provided, ...classesOfInstances(module, provided.flatMap(enhancersOf))];
}

/** Finds the classes of objects that the program made itself. Nest has no record of those among a module's providers. */
export function classesOfInstances(module: NestModule, instances: readonly unknown[]): AppClass[] {
  return [...new Set(instances)].flatMap((instance) => describe(module, instance) ?? []);
}

/** The guards, pipes, interceptors and filters that the decorators of a class, its methods and their parameters name. */
function enhancersOf({ lineage }: AppClass): unknown[] {
  return lineage.flatMap(({ type, prototype }) => {
    const keys = Object.getOwnPropertyNames(prototype);
    const decorated = [type, ...keys.flatMap((key) => methodOf(prototype, key) ?? [])];
    const parameters = keys.flatMap((key) => Object.values<unknown>(metadataOf(PARAMETERS_KEY, type, key) ?? {}));
    return [
      ...decorated.flatMap((target) => ENHANCER_KEYS.flatMap((key): unknown => metadataOf(key, target) ?? [])),
      ...parameters.flatMap((parameter): unknown => (isObject(parameter) ? Reflect.get(parameter, 'pipes') : [])),
    ];
  });
}

function describe(
  module: NestModule,
  value: unknown,
  declared?: { prototype: object },
  token?: InjectionToken,
): AppClass | undefined {
  if (types.isProxy(value)) return undefined;
  const instance = typeof value === 'object' && value !== null ? value : undefined;
  const lineage = lineageOf(declared?.prototype ?? (instance && Reflect.getPrototypeOf(instance)) ?? null);
  const [first] = lineage;
  if (first === undefined) return undefined;
  return {
    ...first,
    module,
    token: token ?? (first.type as InjectionToken),
    lineage,
    instance: instance ?? first.prototype,
    madeByNest: declared !== undefined,
  };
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
