import { METER_KINDS, type MeterKind } from '../core/meters/settings.js';
import { UNNAMED_FUNCTION } from '../core/stages/stage-table.js';
import { setDisposeTimeout } from '../lifecycle/disposal.js';
import { addStageSource } from '../lifecycle/flush.js';
import { setInstanceOptions } from '../lifecycle/instance-options.js';
import type { Method } from '../platform/method.js';
import { checkOptions, checkValue } from '../validation/check-options.js';
import { AN_OBJECT } from '../validation/value-rules.js';
import { disposable } from './add-disposal.js';
import type { DeclaredOptions } from './declaration.js';
import { batchKeyOf, checkCombination, METHOD_RULES, OBJECT_RULES } from './decorator-rules.js';
import type { LatencyOptions, ObjectOptions, ThroughputOptions } from './decorator-types.js';
import type { AnyFunction, ArgsOf, Judged, MethodNames, MethodsOf, ResultOf, WithMethods } from './inferred-types.js';
import { measureObject } from './measure-object.js';
import { MeasuredMethod } from './measured-method.js';
import { classNameOf, keyName } from './member-names.js';
import { selectMethods } from './select-methods.js';

/**
 * Options of `instrument`. Write any option of the two decorators directly, as in `{ name: 'db', slowMs: 250 }`. Give
 * `throughput` or `latency` to measure only that, or to set an option for only one of them.
 */
export interface InstrumentOptions<Args extends unknown[] = unknown[], Result = unknown, This = unknown>
  extends ObjectOptions, ThroughputOptions<Args, Result, This>, LatencyOptions<Args, Result, This> {
  /** Counts items, with the options of `@Throughput`. */
  throughput?: ThroughputOptions<Args, Result, This> | undefined;
  /** Times calls, with the options of `@Latency`. */
  latency?: LatencyOptions<Args, Result, This> | undefined;
}

type Kinds = (readonly [MeterKind, DeclaredOptions])[];

const PROMISIFIED = Symbol.for('nodejs.util.promisify.custom');

const RULES = {
  ...METHOD_RULES.latency,
  ...METHOD_RULES.throughput,
  ...OBJECT_RULES,
  throughput: AN_OBJECT,
  latency: AN_OBJECT,
};

/**
 * Measures an object or a function that you cannot annotate, and adds disposal. An object is changed in place and
 * returned. For a function it returns a measured copy, unless `methods` names members of the function.
 *
 * @example
 * await using producer = instrument(kafka.producer(), { methods: ['send'], name: 'kafka' });
 */
export function instrument<Target extends AnyFunction>(
  target: Target,
  options?: InstrumentOptions<Parameters<Target>, Judged<ReturnType<Target>>, Target>,
): Target & Disposable & AsyncDisposable;
/** Measures the methods of an object that you cannot annotate, in place, and adds disposal. */
export function instrument<Target extends object, const Methods extends MethodNames = undefined>(
  target: Target,
  options?: WithMethods<
    InstrumentOptions<ArgsOf<MethodsOf<Target, Methods>>, Judged<ResultOf<MethodsOf<Target, Methods>>>, Target>,
    Methods
  >,
): Target & Disposable & AsyncDisposable;
/** The same where the options' functions state their own types, as they must for a method with overloads. */
export function instrument<Target extends object>(
  target: Target,
  options?: InstrumentOptions<never[], never, Target>,
): Target & Disposable & AsyncDisposable;
export function instrument(target: object, options?: InstrumentOptions<never[], never, never>): object {
  checkValue('instrument', 'the target', target, { ...AN_OBJECT, expected: 'an object or a function' });
  const where = `instrument on ${classNameOf(target) ?? (typeof target === 'function' ? 'a function' : 'an object')}`;
  const checked = checkOptions(where, options, RULES);
  const kinds = optionsByKind(where, checked);
  if (typeof target !== 'function' || checked.methods !== undefined)
    return measureMethods(where, target, kinds, checked);
  if (checked.except !== undefined)
    throw new TypeError(`${where}: except needs methods, since the target is a function`);
  const wrapper = measureFunction(where, target as Method, kinds, classNameOf(target));
  if (wrapper !== target) measurePromisified(where, wrapper, kinds, classNameOf(target));
  setDisposeTimeout(wrapper, checked.disposeTimeoutMs);
  return disposable(wrapper, { closeMethod: checked.closeMethod });
}

/** The kinds to measure, each with its own options and the flat ones that it takes. */
function optionsByKind(where: string, options: InstrumentOptions<never[], never, never>): Kinds {
  const named = METER_KINDS.filter((kind) => kind in options);
  const kinds = named.length > 0 ? named : METER_KINDS;
  const flat = Object.entries(options).filter(([key]) => METER_KINDS.some((kind) => key in METHOD_RULES[kind]));
  const [unused] = flat.find(([key]) => !kinds.some((kind) => key in METHOD_RULES[kind])) ?? [];
  if (unused !== undefined) {
    const missing = kinds.includes('latency') ? 'throughput' : 'latency';
    throw new TypeError(`${where}: ${unused} is an option of ${missing}, which is not measured. Add ${missing}: {}`);
  }
  return kinds.map((kind) => [
    kind,
    {
      ...Object.fromEntries(flat.filter(([key]) => key in METHOD_RULES[kind])),
      ...checkOptions(`${where}, in ${kind}`, options[kind] as DeclaredOptions | undefined, METHOD_RULES[kind]),
    },
  ]);
}

function measureFunction(where: string, original: Method, kinds: Kinds, name: string | undefined): Method {
  if (/^class[\s{]/.test(Function.prototype.toString.call(original))) {
    throw new TypeError(`${where}: this is a class. Give an instance, or its prototype to measure all instances`);
  }
  for (const [, options] of kinds) checkCombination(where, '', options);
  const inner = MeasuredMethod.behind(original);
  const record = new MeasuredMethod('', () => ({ name: name ?? UNNAMED_FUNCTION, unnamed: name === undefined }), inner);
  let wrapper = original;
  for (const [kind, options] of kinds) {
    if (inner?.feeds(kind, destinationOf(kinds, options)) !== true) wrapper = record.measure(wrapper, kind, options);
  }
  if (wrapper !== original) record.belongTo(wrapper).attachTo(wrapper);
  inner?.attachTo(wrapper);
  return wrapper;
}

/** `util.promisify` never calls a function that brings its own promise version, as `exec` does. So that is measured too. */
function measurePromisified(where: string, wrapper: Method, kinds: Kinds, name: string | undefined): void {
  const original: unknown = Object.getOwnPropertyDescriptor(wrapper, PROMISIFIED)?.value;
  if (typeof original !== 'function') return;
  const withNoCallback: Kinds = kinds.map(([kind, options]) => [kind, { ...options, callback: false }]);
  const value = measureFunction(where, original as Method, withNoCallback, name);
  Reflect.defineProperty(wrapper, PROMISIFIED, { value });
  const record = MeasuredMethod.behind(value);
  if (record !== undefined) addStageSource(wrapper, record.belongTo(wrapper));
}

function measureMethods(where: string, target: object, kinds: Kinds, options: ObjectOptions): object {
  const className = classNameOf(target);
  const isPrototype = Object.hasOwn(target, 'constructor');
  const missing = kinds
    .map(([, each]) => batchKeyOf(each))
    .find((key) => key !== undefined && !(key in target) && !keyName(key).startsWith('#'));
  if (missing !== undefined) {
    throw new TypeError(
      `${where}: finishedBy names ${keyName(missing)}, which is not one of its methods. Name the method that sends a batch`,
    );
  }
  measureObject({
    where,
    target,
    methods: selectMethods(where, target, options.methods, true, options.except, options.closeMethod),
    kinds,
    disposeTimeoutMs: options.disposeTimeoutMs,
    closeMethod: options.closeMethod,
    recordFor(key, _method, kind, declared) {
      const own = MeasuredMethod.at(target, key);
      const inner = own ?? MeasuredMethod.of(target, key);
      if (inner?.feeds(kind, destinationOf(kinds, declared, `.${keyName(key)}`)) === true) return undefined;
      if (own?.measures(kind) === false) return own;
      const name = `${className ?? 'object'}.${keyName(key)}`;
      const record = new MeasuredMethod(key, () => ({ name, unnamed: className === undefined }), inner).attachTo(
        target,
      );
      return isPrototype ? record : record.belongTo(target);
    },
  });
  if (!isPrototype) setInstanceOptions(target, {});
  return target;
}

/** Where the options send the figures. What only one kind says holds for both. */
function destinationOf(kinds: Kinds, own: DeclaredOptions, nameSuffix?: string): DeclaredOptions {
  const { name, registry } = Object.assign({}, ...kinds.map(([, options]) => options), own) as DeclaredOptions;
  return { name, nameSuffix, registry };
}
