import type { DisposalOptions } from '../lifecycle/instrumented-sink.js';
import type { CallOptions, LatencyTrackerOptions, ThroughputTrackerOptions } from '../registry/stage-options.js';

/** Options that both decorators have beyond those of the trackers. */
export interface MethodOptions<Args extends unknown[], Result, This> extends CallOptions<Args, Result> {
  /**
   * The stage's name, or a function that gives it and is called once for each instance. On a class or an object, it
   * replaces the `Class` in `Class.method`.
   * @default 'Class.method'
   */
  name?: string | ((instance: This) => string) | undefined;
  /**
   * Set this for a method whose last argument is an error-first callback. The call then ends when that is called.
   * @default true for `_write`, `_writev` and `_transform`
   */
  callback?: boolean | undefined;
}

/** Options for a whole class or object. */
export interface ObjectOptions extends DisposalOptions {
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
  count?: ((...args: Args) => number) | 'bytes' | 'emitted' | undefined;
}

/** Options of `@Latency` on a method. */
export interface LatencyOptions<Args extends unknown[] = unknown[], Result = unknown, This = unknown>
  extends Omit<LatencyTrackerOptions, 'name' | 'attributes'>, MethodOptions<Args, Result, This> {}

/** Any function. */
export type AnyFunction = (...args: never[]) => unknown;

/**
 * A decorator for methods and classes, standard or under `experimentalDecorators`. It leaves their types as they are.
 * The compiler infers the type parameters from where it is written, and they give the options' functions their types.
 */
export interface MeterDecorator<Args extends unknown[] = never[], Result = never, Target = never, Context = unknown> {
  <Method extends AnyFunction>(method: Method, context: { kind: 'method' }): Method;
  <Method extends AnyFunction>(target: object, key: string | symbol, descriptor: TypedPropertyDescriptor<Method>): void;
  (constructor: { prototype: object } & NewableFunction, context?: { kind: 'class' }): void;
  /** No use fits this signature. It is here for the compiler to infer from, in either dialect. */
  (
    this: { 'only methods and classes can be measured': true },
    target: Target & ((...args: Args) => Result),
    context: Context,
    descriptor: { value?: (...args: Args) => Result },
  ): void;
}

/** `NoInfer`, which TypeScript has only from 5.4. Types come from the method, and the options must fit them. */
export type Given<T> = [T][T extends unknown ? 0 : never];

/** What `isFailure` is given. For a callback or generator that is not known, and any annotation fits. */
export type Judged<Result> =
  unknown extends Awaited<Result>
    ? Awaited<Result>
    : [Awaited<Result>] extends [ReturnType<() => void> | { next: AnyFunction }]
      ? never
      : Awaited<Result>;

/** The `this` of the decorated methods. */
export type InstanceAt<Target, Context> = [Context] extends [string | symbol]
  ? Target
  : [Context] extends [{ kind: 'method'; access: { get(object: infer This): unknown } }]
    ? This
    : Target extends { prototype: infer Instance }
      ? Instance
      : never;
