import type { DisposalOptions } from '../lifecycle/instance-options.js';
import type { CallOptions, LatencyTrackerOptions, ThroughputTrackerOptions } from '../registry/stage-options.js';
import type { AnyFunction, Lenient } from './inferred-types.js';

/** Options that both decorators have beyond those of the trackers. */
export interface MethodOptions<Args extends unknown[], Result, This> extends CallOptions<Args, Result, This> {
  /**
   * The stage's name, or a function that gives it and is called once for each instance. On a class or an object, it
   * replaces the `Class` in `Class.method`.
   * @default 'Class.method'
   */
  name?: string | ((instance: This) => string) | undefined;
  /**
   * Set this for a method whose last argument is a callback. The call then ends when that is called.
   * @default true for `_write`, `_writev`, `_transform`, `_final` and `_flush`
   */
  callback?: boolean | undefined;
  /**
   * For a method that puts items in a buffer: the measured method of the same instance that sends them in batches. An
   * item is then in flight until its batch ends, and its latency runs until then too. Set `retries` if the sink sends
   * failed items again.
   */
  finishedBy?: string | symbol | { method: string | symbol; retries?: boolean | undefined } | undefined;
}

/** The option of whatever adds disposal to an object. */
export interface ClosingOptions {
  /**
   * The method that disposal runs, and that the final reports follow, such as `'shutdown'` or `'end'`.
   * @default 'close'
   */
  closeMethod?: string | symbol | undefined;
}

/** Options for a whole class or object. */
export interface ObjectOptions extends DisposalOptions, ClosingOptions {
  /**
   * The methods to measure: a list of names, or `'all'`.
   * @default send, sendBatch, write, _write, _writev, _transform, push, accept, consume, process, handle and next
   */
  methods?: readonly (string | symbol)[] | 'all' | undefined;
  /** Methods not to measure, though `methods` or its default includes them. */
  except?: readonly (string | symbol)[] | undefined;
}

/** Options of `@Throughput` on a method. */
export interface ThroughputOptions<Args extends unknown[] = unknown[], Result = unknown, This = unknown>
  extends Omit<ThroughputTrackerOptions, 'name' | 'attributes'>, MethodOptions<Args, Result, This> {
  /**
   * How many items each call counts as: a function of its arguments, `'bytes'` for the size of the first argument, or
   * `'emitted'` for one item for each value of the generator or Observable that it returns.
   * @default 1 for each call
   */
  count?: ((this: This, ...args: Args) => number) | 'bytes' | 'emitted' | undefined;
  /** How many items a call had, where only its result tells, as a `rowCount` does. It excludes `count`. */
  countResult?: ((this: This, result: Result, ...args: Args) => number) | undefined;
  /** How many of a call's items failed, although the call succeeded. */
  countFailed?: ((this: This, result: Result) => number) | undefined;
  /** How many of a call's items failed, when the call failed. Return `undefined` for all of them. */
  countFailedInError?: Lenient<(this: This, error: unknown) => number | undefined> | undefined;
}

/** Options of `@Latency` on a method. */
export interface LatencyOptions<Args extends unknown[] = unknown[], Result = unknown, This = unknown>
  extends Omit<LatencyTrackerOptions, 'name' | 'attributes'>, MethodOptions<Args, Result, This> {}

/**
 * A decorator for methods and classes, standard or under `experimentalDecorators`. As a standard decorator it also
 * takes a field that holds a function. It leaves their types as they are.
 * The compiler infers the type parameters from where it is written, and they give the options' functions their types.
 */
export interface MeterDecorator<Args extends unknown[] = never[], Result = never, Target = never, Context = unknown> {
  <Method extends AnyFunction>(method: Method, context: { kind: 'method' }): Method;
  <Method extends AnyFunction>(target: object, key: string | symbol, descriptor: TypedPropertyDescriptor<Method>): void;
  <Field extends AnyFunction>(
    value: undefined,
    context: { kind: 'field'; access: { get(object: never): Field } },
  ): (field: Field) => Field;
  (constructor: { prototype: object } & NewableFunction, context?: { kind: 'class' }): void;
  /** No use fits this signature. It is here for the compiler to infer from, in either dialect. */
  (
    this: { 'only methods and classes can be measured': true },
    target: Target & ((...args: Args) => Result),
    context: Context,
    descriptor: { value?: (...args: Args) => Result },
  ): void;
}
