import type { MeterKind } from '../core/meters/settings.js';
import { isObject } from '../platform/value-tests.js';
import { type ClassOptions, decorateClass } from './class-decorator.js';
import { DECORATOR_NAMES } from './decorator-rules.js';
import type { LatencyOptions, MeterDecorator, ObjectOptions, ThroughputOptions } from './decorator-types.js';
import type { ArgsAt, InstanceAt, MembersAt, MethodNames, OptionsAt, ResultAt, WithMethods } from './inferred-types.js';
import { decorateLegacyMember, decorateMember } from './method-decorator.js';

/**
 * Counts the items that pass through a method, and reports their rate. On a class it measures methods such as `send`
 * and `write`, or those named in `methods`.
 *
 * Write it before the method: `@Throughput({ itemsName: 'orders', count: (orders) => orders.length })`.
 */
export function Throughput<
  Args extends unknown[] = never[],
  Result = never,
  Target = never,
  Context = unknown,
  const Methods extends MethodNames = undefined,
>(
  options?: OptionsAt<
    ThroughputOptions<
      ArgsAt<Args, MembersAt<Target, Context, Methods>>,
      ResultAt<Result, MembersAt<Target, Context, Methods>>,
      InstanceAt<Target, Context>
    >,
    MembersAt<Target, Context, Methods>
  > &
    WithMethods<ObjectOptions, Methods>,
): MeterDecorator<Args, Result, Target, Context>;
export function Throughput(...given: unknown[]): unknown {
  return createDecorator('throughput', given);
}

/**
 * Times the calls of a method, and reports their percentiles. On a class it measures methods such as `send` and `write`,
 * or those named in `methods`.
 *
 * Write it before the method: `@Latency({ slowMs: 250 })`.
 */
export function Latency<
  Args extends unknown[] = never[],
  Result = never,
  Target = never,
  Context = unknown,
  const Methods extends MethodNames = undefined,
>(
  options?: OptionsAt<
    LatencyOptions<
      ArgsAt<Args, MembersAt<Target, Context, Methods>>,
      ResultAt<Result, MembersAt<Target, Context, Methods>>,
      InstanceAt<Target, Context>
    >,
    MembersAt<Target, Context, Methods>
  > &
    WithMethods<ObjectOptions, Methods>,
): MeterDecorator<Args, Result, Target, Context>;
export function Latency(...given: unknown[]): unknown {
  return createDecorator('latency', given);
}

function createDecorator(kind: MeterKind, given: unknown[]): unknown {
  const name = DECORATOR_NAMES[kind];
  if (given.length > 1 || typeof given[0] === 'function')
    throw new TypeError(`${name} must be called: write ${name}()`);
  const options = given[0] as ClassOptions | undefined;
  return (target: unknown, second?: unknown, descriptor?: PropertyDescriptor | number): unknown => {
    const context = isObject(second) ? (second as DecoratorContext) : undefined;
    if (context !== undefined && context.kind !== 'class') return decorateMember(kind, options, target, context);
    if (!isObject(target)) throw new TypeError(`${name}() must be written before a method or a class`);
    if (context === undefined && (second !== undefined || descriptor !== undefined)) {
      return decorateLegacyMember(kind, options, target, second as PropertyKey | undefined, descriptor);
    }
    if (typeof target !== 'function') throw new TypeError(`${name}() needs a class. For an object, use instrument()`);
    decorateClass(kind, options, target, context);
    return undefined;
  };
}
