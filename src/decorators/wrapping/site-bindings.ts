import type { MeterKind } from '../../core/meters/settings.js';
import type { Binding } from '../../core/recording/binding.js';
import type { Stage } from '../../core/stages/stage.js';
import { isNodeStream, reportOnClose } from '../../lifecycle/node-stream.js';
import { isObject } from '../../platform/value-tests.js';

/** Makes the bindings of a site. */
export interface Binder {
  /** Instances may have stages of their own. */
  readonly namedByInstance: boolean;
  bind(kinds: readonly MeterKind[], instance: unknown): Binding;
}

/** Finds the binding for each instance. Stages are made at the first call, when the class and the registry are complete. */
export class SiteBindings {
  readonly kinds: readonly MeterKind[];
  readonly #binder: Binder;
  readonly #onBound: (instance: unknown) => void;
  #forAll: Binding | undefined;
  /** The binding of instances that have no name of their own. */
  #common: Binding | undefined;
  #byInstance: WeakMap<object, Binding> | undefined;

  constructor(binder: Binder, kinds: readonly MeterKind[], onBound: (instance: unknown) => void = () => undefined) {
    this.#binder = binder;
    this.kinds = kinds;
    this.#onBound = onBound;
  }

  /** Whether no instance needs to be told from another. */
  get sameForAll(): boolean {
    return this.#forAll !== undefined;
  }

  of(instance: unknown): Binding {
    return this.#forAll ?? this.#byInstance?.get(instance as object) ?? this.#bind(instance);
  }

  stagesOf(instance: object): Stage[] {
    return (this.#byInstance?.get(instance) ?? this.#common)?.stages() ?? [];
  }

  #bind(instance: unknown): Binding {
    const named = this.#binder.namedByInstance && isObject(instance);
    const isNew = named || this.#common === undefined;
    const binding = named
      ? this.#binder.bind(this.kinds, instance)
      : (this.#common ??= this.#binder.bind(this.kinds, instance));
    const isStream = isNodeStream(instance);
    if (isStream) reportOnClose(instance);
    if (named || isStream) (this.#byInstance ??= new WeakMap()).set(instance, binding);
    else if (isObject(instance) && this.#byInstance === undefined) this.#forAll = binding;
    if (isNew) this.#onBound(instance);
    return binding;
  }
}
