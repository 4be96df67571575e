// How the functions in a decorator's options get their types from what is decorated.

/** Any function. */
export type AnyFunction = (...args: never[]) => unknown;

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
  : [Context] extends [{ kind: 'method' | 'field'; access: { get(object: infer This): unknown } }]
    ? This
    : Target extends { prototype: infer Instance }
      ? Instance
      : never;

/** The `methods` option as it is written. */
export type MethodNames = readonly (string | symbol)[] | 'all' | undefined;

/** Options whose `methods` keeps its names as written. Beside the wider type, TypeScript 5.2 would widen them to `string`. */
export type WithMethods<Options, Methods> = Omit<Options, 'methods'> & { methods?: Methods | undefined };

type SinkLike =
  | 'send'
  | 'sendBatch'
  | 'write'
  | '_write'
  | '_writev'
  | '_transform'
  | 'push'
  | 'accept'
  | 'consume'
  | 'process'
  | 'handle'
  | 'next';

type Selected<Methods> = Methods extends readonly (infer Key)[] ? Key : Methods extends 'all' ? string : SinkLike;

/** The public methods of an instance that `methods` selects. */
export type MethodsOf<Instance, Methods> = Extract<
  Instance[keyof Instance & Exclude<Selected<Methods>, 'close'>],
  AnyFunction
>;

/** The arguments of any of some methods. With no method, any annotation fits. */
export type ArgsOf<Method> = [Method] extends [never]
  ? never[]
  : Method extends (...args: infer Args) => unknown
    ? Args
    : never[];

/** The result of any of some methods. */
export type ResultOf<Method> = Method extends (...args: never[]) => infer Result ? Result : never;

/** A function type that also takes a function whose parameters are annotated as narrower types. */
export type Lenient<Option> = Option extends (this: infer This, ...args: infer Args) => infer Result
  ? { method(this: This, ...args: Args): Result }['method']
  : Option;

/** The function in a decorated field, or the selected methods of a decorated class. For a method it is `never`. */
export type MembersAt<Target, Context, Methods> = [Context] extends [string | symbol | { kind: 'method' }]
  ? never
  : [Context] extends [{ kind: 'field'; access: { get(object: never): infer Field } }]
    ? Field
    : MethodsOf<InstanceAt<Target, Context>, Methods>;

/** The arguments of what is decorated. */
export type ArgsAt<Args extends unknown[], Members> = [Members] extends [never] ? Given<Args> : ArgsOf<Members>;

/** Its result, as the options see it. */
export type ResultAt<Result, Members> = Judged<[Members] extends [never] ? Result : ResultOf<Members>>;

/** A class's methods may differ, so on a class a function may be annotated for only one of them. */
export type OptionsAt<Options, Members> = [Members] extends [never]
  ? Options
  : { [Key in keyof Options]: Lenient<Options[Key]> };
