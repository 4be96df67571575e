import type { Batching } from '../../core/batching/batching.js';
import type { Tallies } from '../../core/instances/tallies.js';
import type { MeterKind } from '../../core/meters/settings.js';
import type { Binding } from '../../core/recording/binding.js';
import type { CallBuffer } from '../../core/recording/call-buffer.js';
import type { Probe } from '../../core/recording/probe.js';
import type { Stage } from '../../core/stages/stage.js';
import { closeKeyOf, lifecycleOf } from '../../lifecycle/lifecycle.js';
import { isNodeStream, reportOnClose } from '../../lifecycle/node-stream.js';
import { isObject } from '../../platform/value-tests.js';
import { addFeeder } from './outer-calls.js';

/** `all` is for the kinds that a site measures. Where an outer wrapper measures one of them, the other is bound alone. */
type Bindings = Partial<Record<MeterKind | 'all', Binding>>;

/** Where one instance's calls of a method go. */
export interface Route {
  readonly bindings: Bindings;
  /** Present if the instance has final reports of its own. */
  readonly tallies: Tallies | undefined;
  readonly batching: Batching | undefined;
  readonly isStream: boolean;
  /** `await using` waits for the instance's calls. */
  readonly isAwaited: boolean;
  /** The probe of the last call, if it allows the quick way. Only the call site writes this. */
  quickProbe: Probe | undefined;
  /** Its buffer, if the calls have no options either. */
  plainBuffer: CallBuffer | undefined;
}

/** Knows a method's options, and what they mean for each instance. */
export interface Router {
  /** Ties an instance's calls to the stages of some kinds. */
  bind(kinds: readonly MeterKind[], instance: unknown): Binding;
  /** Whether an instance cannot share its binding with the others, as one with a name of its own cannot. */
  needsOwnBinding?(instance: object): boolean;
  batchingOf?(instance: unknown): Batching | undefined;
  /** Hears of an instance's first call, and of whether stages had to be found for it. */
  onFirstCall?(instance: unknown, binding: Binding, isNewBinding: boolean): void;
}

/** Finds the route for each call of one wrapper. Stages are made at the first call, when the class and the registry are complete. */
export class Routes {
  /** Whom the calls belong to, if not their `this`. */
  fixedThis: object | undefined = undefined;
  /** The route of every call, for as long as no instance needs to be told from another. Only this class writes it. */
  forAll: Route | undefined = undefined;
  private byInstance: WeakMap<object, Route> | undefined = undefined;
  readonly #router: Router;
  /** Stands for the wrapper where it must not be kept alive. */
  readonly #id = Symbol();
  #kinds: readonly MeterKind[] = [];
  #shared: Bindings = {};
  /** The route of calls with no instance, as when a method is passed on unbound. */
  #unbound: Route | undefined = undefined;

  constructor(router: Router) {
    this.#router = router;
  }

  get kinds(): readonly MeterKind[] {
    return this.#kinds;
  }

  /** Sets the kinds to measure, and forgets every route. */
  setKinds(kinds: readonly MeterKind[]): this {
    this.#kinds = kinds;
    this.#shared = {};
    this.forAll = this.byInstance = this.#unbound = undefined;
    return this;
  }

  /** The route of a call, where there is none for all. */
  of(receiver: unknown): Route {
    return this.byInstance?.get(receiver as object) ?? this.#add(this.fixedThis ?? receiver);
  }

  /** Has an instance get a route of its own at its next call, because something about it has changed. */
  forget(instance: object): void {
    this.forAll = undefined;
    (this.byInstance ??= new WeakMap()).delete(instance);
  }

  bindingFor(kind: MeterKind, { bindings }: Route, instance: unknown): Binding {
    return (bindings[kind] ??= this.#router.bind([kind], instance));
  }

  stagesOf(instance: object): Stage[] {
    return ((this.forAll ?? this.byInstance?.get(instance))?.bindings ?? this.#shared).all?.stages() ?? [];
  }

  #add(instance: unknown): Route {
    const router = this.#router;
    if (this.#kinds.length === 0) return (this.forAll = newRoute({}));
    if (!isObject(instance) && this.#unbound !== undefined) return this.#unbound;
    const batching = router.batchingOf?.(instance);
    const bindings: Bindings = isObject(instance) && router.needsOwnBinding?.(instance) === true ? {} : this.#shared;
    const isNewBinding = bindings.all === undefined;
    bindings.all ??= router.bind(this.#kinds, instance);
    if (isNewBinding) for (const stage of bindings.all.stages()) addFeeder(stage, this.#id);

    const route = isObject(instance)
      ? this.#keepRouteOf(instance, bindings, batching)
      : (this.#unbound = newRoute(bindings));
    router.onFirstCall?.(instance, bindings.all, isNewBinding);
    return route;
  }

  #keepRouteOf(instance: object, bindings: Bindings, batching: Batching | undefined): Route {
    const isStream = isNodeStream(instance);
    if (isStream) reportOnClose(instance);
    // Telling instances apart costs a look-up in each call, so it starts with the first that needs it.
    const isSpecial = bindings !== this.#shared || batching !== undefined || isStream || isDisposable(instance);
    if (!isSpecial && this.byInstance === undefined) return (this.forAll = newRoute(bindings));
    const route = newRoute(bindings, instance, batching);
    if (this.fixedThis === undefined) (this.byInstance ??= new WeakMap()).set(instance, route);
    else this.forAll = route;
    return route;
  }
}

/** With no instance, the route is one that many share. */
function newRoute(bindings: Bindings, instance?: object, batching?: Batching): Route {
  return {
    bindings,
    tallies: instance && lifecycleOf(instance).tallies,
    batching,
    isStream: isNodeStream(instance),
    isAwaited: instance !== undefined && closeKeyOf(instance) !== undefined,
    quickProbe: undefined,
    plainBuffer: undefined,
  };
}

/** Whether `using` or `await using` can take an instance. */
export function isDisposable(instance: object): boolean {
  return Symbol.dispose in instance || Symbol.asyncDispose in instance;
}
