import type { Batching } from '../core/batching/batching.js';
import { ItemQueue } from '../core/batching/item-queue.js';
import { METER_KINDS, type MeterKind } from '../core/meters/settings.js';
import type { Stage } from '../core/stages/stage.js';
import { addStageSource, type StageSource } from '../lifecycle/flush.js';
import { lifecycleOf } from '../lifecycle/lifecycle.js';
import type { Method } from '../platform/method.js';
import { prototypeChain } from '../platform/prototype-chain.js';
import { shared } from '../platform/shared-state.js';
import { isObject } from '../platform/value-tests.js';
import { allowNew } from './allow-new.js';
import { copyIdentity } from './copy-identity.js';
import { Declaration, type DeclaredOptions, type DefaultName } from './declaration.js';
import { keyName, memberName } from './member-names.js';
import { methodOf } from './select-methods.js';
import { CallSite } from './wrapping/call-site.js';
import { wrapCalls } from './wrapping/call-wrapper.js';
import { Routes } from './wrapping/routes.js';

declare module '../platform/shared-state.js' {
  interface SharedState {
    measuredMethods?: {
      byHome: WeakMap<object, Map<unknown, MeasuredMethod>>;
      byWrapper: WeakMap<object, MeasuredMethod>;
    };
  }
}

const { byHome, byWrapper } = (shared.measuredMethods ??= { byHome: new WeakMap(), byWrapper: new WeakMap() });

const UNBOUND =
  'The method was called without its instance, so finishedBy cannot follow such items. Bind it before you pass it on';

/** Hears of an instance's first call of a method, and of the stage that it goes to. */
export type InstanceListener = (instance: unknown, stage: Stage) => void;

/** One method and its wrappers. It has one wrapper, unless another decorator stands between the two of this package. */
export class MeasuredMethod implements StageSource {
  readonly #declaration: Declaration;
  readonly #sites = new Map<Method, CallSite>();
  readonly #inner: MeasuredMethod | undefined;
  #owner: object | undefined;
  readonly #instanceListeners: InstanceListener[] = [];

  /** `inner` is a measured method that this one's calls go on to. */
  constructor(key: PropertyKey, defaultName: (instance: unknown) => DefaultName, inner?: MeasuredMethod) {
    this.#inner = inner;
    this.#declaration = new Declaration(key, defaultName);
  }

  get key(): PropertyKey {
    return this.#declaration.key;
  }

  /** The method registered under a key on `home`, which is its object or its class's decorator metadata. */
  static at(home: object | undefined, id: unknown): MeasuredMethod | undefined {
    return home && byHome.get(home)?.get(id);
  }

  /** The method that an object has or inherits under a key. */
  static of(target: object, key: PropertyKey): MeasuredMethod | undefined {
    const home = prototypeChain(target).find((link) => Object.hasOwn(link, key));
    const method = methodOf(target, key);
    return MeasuredMethod.at(home, key) ?? (method && MeasuredMethod.behind(method));
  }

  /** The method that a function is a wrapper of. */
  static behind(wrapper: object): MeasuredMethod | undefined {
    return byWrapper.get(wrapper);
  }

  /** Lets later decorators find this method. */
  registerAt(home: object | undefined, id: unknown): this {
    if (home) byHome.set(home, (byHome.get(home) ?? new Map<unknown, MeasuredMethod>()).set(id, this));
    return this;
  }

  /** Registers this method on an object, so that flushing the object, or one that inherits from it, reports its stages. */
  attachTo(home: object): this {
    addStageSource(home, this);
    return this.registerAt(home, this.#declaration.key);
  }

  /** Counts every call as a call on `owner`, whatever its `this` is. */
  belongTo(owner: object): this {
    this.#owner = owner;
    for (const site of this.#sites.values()) site.routes.fixedThis = owner;
    return this;
  }

  onInstance(listener: InstanceListener): this {
    this.#instanceListeners.push(listener);
    return this;
  }

  measures(kind: MeterKind): boolean {
    return this.#declaration.measures(kind);
  }

  /** Whether measuring a kind by these options, around this method, would count its calls twice. */
  feeds(kind: MeterKind, options: DeclaredOptions): boolean {
    return this.#declaration.feeds(kind, options) || this.#inner?.feeds(kind, options) === true;
  }

  /** Measures one kind by these options. Gives the function to put in the place of `method`, which may be the same. */
  measure(method: Method, kind: MeterKind, options: DeclaredOptions): Method {
    const measured = this.measures(kind);
    this.#declaration.declare(kind, options);
    const wrapper = measured || this.#sites.has(method) ? method : this.#wrap(method);
    const outermost = [...this.#sites.keys()].at(-1);
    for (const [each, site] of this.#sites) {
      let { kinds } = site.routes;
      if (each === wrapper && !measured) kinds = [...kinds, kind];
      // Items wait in one queue for both kinds, so with `finishedBy` one wrapper measures both.
      if (this.#declaration.finishedBy) kinds = METER_KINDS.filter((any) => each === outermost && this.measures(any));
      site.routes.setKinds(kinds);
      site.refresh();
    }
    return wrapper;
  }

  stagesOf(instance: object): Stage[] {
    return [...this.#sites.values()].flatMap((site) => site.routes.stagesOf(instance));
  }

  forget(instance: object): void {
    for (const site of this.#sites.values()) {
      site.routes.forget(instance);
      site.refresh();
    }
  }

  /** The queues that an instance's calls of one wrapper add to and take from. Throws if `finishedBy` is wrong. */
  #batchingOf(instance: unknown, routes: Routes): Batching | undefined {
    if (!isObject(instance)) return undefined;
    const { finishedBy } = this.#declaration;
    const addsTo =
      finishedBy && this.#acceptsFor(instance)
        ? this.#batchMethodOf(instance, finishedBy.key).#startTakingBatches(instance)
        : undefined;
    const takesFrom = routes.kinds.includes('throughput') ? lifecycleOf(instance).queues?.get(this) : undefined;
    return addsTo || takesFrom ? { addsTo, retries: finishedBy?.retries === true, takesFrom } : undefined;
  }

  /** The methods of an instance that have a key, the outermost first. */
  static #allOf(instance: object, key: PropertyKey): MeasuredMethod[] {
    const found = [
      MeasuredMethod.of(instance, key),
      ...prototypeChain(instance).map((home) => MeasuredMethod.at(home, key)),
    ];
    return found.filter((method) => method !== undefined);
  }

  /** An item is queued once: by the override, and not by its `super`. A foreign `this`, as an emitter gives, has no queue. */
  #acceptsFor(instance: object): boolean {
    return MeasuredMethod.#allOf(instance, this.key).find((method) => method.#declaration.finishedBy) === this;
  }

  #batchMethodOf(instance: object, key: PropertyKey): MeasuredMethod {
    const candidates = MeasuredMethod.#allOf(instance, key);
    const counting = (how: string): MeasuredMethod | undefined =>
      candidates.find((method) => method.#declaration.counting === how);
    const found = counting('at start') ?? counting('calls');
    if (found !== undefined) return found;
    const name = keyName(key);
    const count = 'count: (rows) => rows.length';
    let advice = 'which is not one of its methods. Name the method that sends a batch';
    if (counting('late'))
      advice = `which must count its items when it starts. Write ${count}, and countFailed for those that are not stored`;
    else if (key in instance || candidates.length > 0)
      advice = `whose items are not counted. Write @Throughput({ ${count} }) on ${name}, or give it to instrument() with such a count`;
    throw new TypeError(`finishedBy on ${memberName(instance, this.key)} names ${name}, ${advice}`);
  }

  /** Gives the queue from which this method takes an instance's batches. Its next call finds that in a new route. */
  #startTakingBatches(instance: object): ItemQueue {
    const queues = (lifecycleOf(instance).queues ??= new Map<object, ItemQueue>());
    let queue = queues.get(this);
    if (queue !== undefined) return queue;
    const advice = `${keyName(this.key)} finishes one item in each call. If it sends batches, give it a count`;
    queues.set(this, (queue = new ItemQueue(this.#declaration.counting === 'calls' ? advice : undefined)));
    this.forget(instance);
    return queue;
  }

  /** The sites of the methods that this one overrides in an instance, where they feed the same stage. */
  #overriddenSites(instance: unknown): CallSite[] {
    if (!isObject(instance)) return [];
    const methods = prototypeChain(instance).flatMap((home) => MeasuredMethod.at(home, this.#declaration.key) ?? []);
    const overridden = methods.includes(this) ? methods.slice(methods.lastIndexOf(this) + 1) : [];
    return overridden
      .filter((method) => this.#declaration.sharesStageWith(method.#declaration, instance))
      .flatMap((method) => [...method.#sites.values()]);
  }

  #wrap(method: Method): Method {
    const declaration = this.#declaration;
    const routes: Routes = new Routes({
      bind: (kinds, instance) => declaration.bind(kinds, instance),
      needsOwnBinding: (instance) => declaration.needsOwnBinding(instance),
      batchingOf: (instance) => this.#batchingOf(instance, routes),
      onFirstCall: (instance, { stage }, isNewBinding) => {
        if (isNewBinding) for (const inner of this.#overriddenSites(instance)) site.overrides(inner);
        if (declaration.finishedBy && !(isObject(instance) && MeasuredMethod.#allOf(instance, this.key).includes(this)))
          stage.warnOnce('unbound', UNBOUND);
        for (const listener of this.#instanceListeners) listener(instance, stage);
      },
    });
    routes.fixedThis = this.#owner;
    const site = new CallSite(method, declaration, routes);
    const wrapper = copyIdentity(method, allowNew(this.#declaration.key, method, wrapCalls(site)));
    this.#sites.set(site.forecast.passOnTo(wrapper), site);
    byWrapper.set(wrapper, this);
    return wrapper;
  }
}
