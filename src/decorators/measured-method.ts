import type { MeterKind } from '../core/meters/settings.js';
import type { Stage } from '../core/stages/stage.js';
import { addStageSource, type StageSource } from '../lifecycle/flush.js';
import type { Method } from '../platform/method.js';
import { prototypeChain } from '../platform/prototype-chain.js';
import { shared } from '../platform/shared-state.js';
import { isObject } from '../platform/value-tests.js';
import { allowNew } from './allow-new.js';
import { copyIdentity } from './copy-identity.js';
import { Declaration, type DeclaredOptions, type DefaultName } from './declaration.js';
import { methodOf } from './select-methods.js';
import { CallSite } from './wrapping/call-site.js';
import { wrapCalls } from './wrapping/call-wrapper.js';

declare module '../platform/shared-state.js' {
  interface SharedState {
    measuredMethods?: {
      byHome: WeakMap<object, Map<unknown, MeasuredMethod>>;
      byWrapper: WeakMap<object, MeasuredMethod>;
    };
  }
}

const { byHome, byWrapper } = (shared.measuredMethods ??= { byHome: new WeakMap(), byWrapper: new WeakMap() });

/** One method and its wrappers. It has one wrapper, unless another decorator stands between the two of this package. */
export class MeasuredMethod implements StageSource {
  readonly #declaration: Declaration;
  readonly #sites = new Map<Method, CallSite>();
  readonly #inner: MeasuredMethod | undefined;
  #owner: object | undefined;

  /** `inner` is a measured method that this one's calls go on to. */
  constructor(key: PropertyKey, defaultName: (instance: unknown) => DefaultName, inner?: MeasuredMethod) {
    this.#inner = inner;
    this.#declaration = new Declaration(key, defaultName);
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
    for (const site of this.#sites.values()) site.belongTo(owner);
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
    for (const [each, site] of this.#sites)
      site.measure(each === wrapper && !measured ? [...site.kinds, kind] : site.kinds);
    return wrapper;
  }

  stagesOf(instance: object): Stage[] {
    return [...this.#sites.values()].flatMap((site) => site.stagesOf(instance));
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
    const site: CallSite = new CallSite(method, this.#declaration, (instance) => {
      for (const inner of this.#overriddenSites(instance)) site.overrides(inner);
    }).belongTo(this.#owner);
    const wrapper = copyIdentity(method, allowNew(this.#declaration.key, method, wrapCalls(site)));
    this.#sites.set(site.forecast.passOnTo(wrapper), site);
    byWrapper.set(wrapper, this);
    return wrapper;
  }
}
