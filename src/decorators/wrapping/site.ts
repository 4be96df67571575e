import type { MeterKind } from '../../core/meters/settings.js';
import type { Binding } from '../../core/recording/binding.js';
import type { Tally } from '../../core/recording/call-buffer.js';
import type { Probe } from '../../core/recording/probe.js';
import type { Stage } from '../../core/stages/stage.js';
import type { StageSource } from '../../lifecycle/flush.js';
import { isNodeStream, reportOnClose } from '../../lifecycle/node-stream.js';
import { isObject } from '../../platform/value-tests.js';
import type { Declaration } from '../declaration.js';
import type { CallSite } from './call-site.js';

/** One wrapper of a method. Its stages are made at the first call, when the class and the registry are complete. */
export class Site implements CallSite, StageSource {
  readonly declaration: Declaration;
  readonly kinds = new Set<MeterKind>();
  takesCallback = false;
  owner: object | undefined = undefined;
  tally: Tally | undefined = undefined;
  /** The binding of all instances, where none needs to be told from another. */
  #forAll: Binding | undefined = undefined;
  /** The binding of instances that have no name of their own. */
  #common: Binding | undefined = undefined;
  #byInstance: WeakMap<object, Binding> | undefined = undefined;

  constructor(declaration: Declaration) {
    this.declaration = declaration;
  }

  get sameForAll(): boolean {
    return this.#forAll !== undefined;
  }

  /** Takes up a change in the declaration. */
  refresh(): void {
    this.takesCallback = this.declaration.takesCallback;
    this.tally = this.#forAll = this.#common = this.#byInstance = undefined;
  }

  probeFor(instance: unknown): Probe {
    return (this.#forAll ?? this.#bindingFor(instance)).probe;
  }

  stagesOf(instance: object): Stage[] {
    return (this.#byInstance?.get(instance) ?? this.#common)?.stages() ?? [];
  }

  #bindingFor(instance: unknown): Binding {
    const known = this.#byInstance?.get(instance as object);
    if (known !== undefined) return known;
    const { declaration, kinds } = this;
    const named = declaration.namedByInstance && isObject(instance);
    const binding = named ? declaration.bind(kinds, instance) : (this.#common ??= declaration.bind(kinds, instance));
    const isStream = isNodeStream(instance);
    if (isStream) reportOnClose(instance);
    if (named || isStream) (this.#byInstance ??= new WeakMap()).set(instance, binding);
    else if (isObject(instance) && this.#byInstance === undefined) this.#forAll = binding;
    return binding;
  }
}
