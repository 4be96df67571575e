import { METER_KINDS, type MeterKind } from '../../core/meters/settings.js';
import type { Binding } from '../../core/recording/binding.js';
import { Call } from '../../core/recording/call.js';
import type { CallSeries } from '../../core/recording/call-options.js';
import type { Probe } from '../../core/recording/probe.js';
import { generation } from '../../core/stages/generation.js';
import type { Stage } from '../../core/stages/stage.js';
import { lifecycleOf, type StageSource } from '../../lifecycle/lifecycle.js';
import { isNodeStream, reportOnClose } from '../../lifecycle/node-stream.js';
import type { Method } from '../../platform/method.js';
import { isObject } from '../../platform/value-tests.js';
import { lookupBehind } from '../method-lookup.js';
import { dropsCallback, isEndOfStream } from '../stream-methods.js';
import {
  addFeeder,
  addOverridingCall,
  enterForwarding,
  forwardingProbe,
  hasSeveralFeeders,
  isForwarding,
  leaveForwarding,
  type OverridingCalls,
} from './outer-calls.js';
import { callbackFor, followCallbackResult } from './results/callback.js';
import { followResult } from './results/follow-result.js';
import { PromiseForecast } from './results/promise-forecast.js';
import { adviceOnCallback, seemsThenable } from './undeclared-callback.js';

/** What the options say of a site's calls. */
export interface SiteOptions {
  /** The method's name, or '' for a function that belongs to no object. */
  readonly key: PropertyKey;
  /** Whether a call ends when its last argument is called back. Undefined where nothing says. */
  readonly takesCallback: boolean | undefined;
  /** Instances may have stages of their own. */
  readonly namedByInstance: boolean;
  bind(kinds: readonly MeterKind[], instance: unknown): Binding;
}

/** Where one instance's calls of a site go. Instances that need not be told apart share one. */
export interface Route {
  /** `all` is for the site's kinds. Where an outer wrapper measures one kind of a call, the other has a binding alone. */
  readonly bindings: { readonly all: Binding } & Partial<Record<MeterKind, Binding>>;
  /** The probe of the last call, if it allows the quick way. */
  quickProbe: Probe | undefined;
}

/** How many of a site's first calls are looked at for a callback that it was not told of. */
const CALLS_TO_INSPECT = 8;

/** One wrapper of a method: it finds the stages for each call, and begins and ends the call there. */
export class CallSite implements StageSource {
  readonly method: Method;
  /** Gives the method to call, where that may change. */
  readonly lookUp: (() => Method) | undefined;
  readonly forecast: PromiseForecast;
  /** Nothing about this method calls for the general way. Only the site writes this. */
  allowsQuickWay = false;
  readonly #options: SiteOptions;
  /** Stands for the site where it must not be kept alive. */
  readonly #id = Symbol();
  readonly #onBound: ((instance: unknown) => void) | undefined;
  #kinds: readonly MeterKind[] = [];
  #takesCallback = false;
  /** Whom the calls belong to, if not their `this`. */
  #owner: object | undefined = undefined;
  /** The route of every call, while no instance needs to be told from another. */
  private routeForAll: Route | undefined = undefined;
  #routes: WeakMap<object, Route> | undefined = undefined;
  /** The route of instances that have no name of their own. */
  #common: Route | undefined = undefined;
  /** The generation in which measuring was found to be off. */
  #offIn = -1;
  #callsToInspect = CALLS_TO_INSPECT;
  /** A call that seems to have a callback. It is warned of if it ends when its method returns. */
  #suspect: { call: Call; advice: string } | undefined = undefined;
  /** The calls in flight of the methods that override this one on the same stage. */
  #overridingCalls: OverridingCalls | undefined = undefined;
  /** The same lists of the methods that this one overrides, which its own calls go on. */
  #overridden: OverridingCalls[] | undefined = undefined;

  /** `onBound` hears of each instance for which stages have been found. */
  constructor(method: Method, options: SiteOptions, onBound?: (instance: unknown) => void) {
    this.method = method;
    this.lookUp = lookupBehind(method);
    this.#options = options;
    this.forecast = new PromiseForecast(method);
    this.#onBound = onBound;
  }

  get kinds(): readonly MeterKind[] {
    return this.#kinds;
  }

  /** Whether calls are known to go straight through. */
  get isOff(): boolean {
    return this.#offIn === generation.current;
  }

  /** Sets the kinds to measure, and takes up any change in the options. */
  measure(kinds: readonly MeterKind[]): this {
    this.#kinds = kinds;
    this.#takesCallback = this.#options.takesCallback === true;
    this.routeForAll = this.#routes = this.#common = undefined;
    this.#offIn = -1;
    return this;
  }

  /** Makes all calls one object's, whatever their `this`. */
  belongTo(owner: object | undefined): this {
    this.#owner = owner;
    return this;
  }

  /** Says that this site's method overrides another's, and that both feed one stage. */
  overrides(inner: CallSite): void {
    this.#overridden = [...new Set([...(this.#overridden ?? []), (inner.#overridingCalls ??= new WeakMap())])];
    this.allowsQuickWay = inner.allowsQuickWay = false;
  }

  stagesOf(instance: object): Stage[] {
    return (this.routeForAll ?? this.#routes?.get(instance) ?? this.#common)?.bindings.all.stages() ?? [];
  }

  /** Stages are made at the first call, when the class and the registry are complete. */
  routeOf(self: unknown): Route {
    return this.routeForAll ?? this.#routes?.get(self as object) ?? this.#addRoute(this.#owner ?? self);
  }

  /** Begins a call the general way. Gives undefined for a call that is not measured here. */
  beginCall(route: Route, self: unknown, ...args: unknown[]): Call | undefined {
    const owner = this.#owner ?? self;
    const { key } = this.#options;
    let probe: Probe | undefined = route.bindings.all.probe;
    if (!probe.enabled) {
      this.#offIn = generation.current;
      return undefined;
    }
    this.#prepareQuickWay(route, probe);
    if (this.#overridingCalls !== undefined || isForwarding()) probe = this.#probeInsideOthers(route, owner, args);
    if (probe === undefined || isEndOfStream(key, self, args[0])) return undefined;
    if (this.forecast.expected) this.forecast.beforeCall();

    const { options } = probe;
    const items = options.hasCount ? options.itemsOf(...args) : 1;
    const call = Call.begin(probe, items, options.attributesVary ? options.seriesOf(...args) : options.fixedSeries);
    const last = args[args.length - 1];
    if (this.#callsToInspect > 0) this.#inspect(call, last);
    if (this.#overridden !== undefined && isObject(owner)) addOverridingCall(this.#overridden, call, owner);
    if (options.startsSpans) call.startSpan();
    if (this.#takesCallback && typeof last === 'function' && !dropsCallback(key, self)) {
      args[args.length - 1] = callbackFor(last as Method, call);
    }
    if (key === '' && (this.#callsToInspect >= CALLS_TO_INSPECT - 1 || hasSeveralFeeders(probe.stage))) {
      enterForwarding(this, call, args);
    }
    call.enter(args);
    return call;
  }

  /** Ends a call whose method has thrown. */
  threw(call: Call, error: unknown): void {
    this.#leave(call, undefined);
    call.fail(error);
  }

  /** Ends a call now, or when its result does. Gives what the caller gets. */
  returned(call: Call, result: unknown, self: unknown): unknown {
    this.#leave(call, result);
    const owner = this.#owner ?? self;
    if (!call.endsByCallback) return this.#follow(call, result, owner);
    if (!call.ended && isObject(owner)) call.belongTo(lifecycleOf(owner));
    return isObject(result) ? followCallbackResult(result, call, this.forecast) : result;
  }

  /** The same for a call that began the quick way. */
  quickCallReturned(
    probe: Probe,
    items: number,
    series: CallSeries,
    startedAt: number,
    result: unknown,
    self: unknown,
  ): unknown {
    const owner = this.#owner ?? self;
    const { judgesResults, limits } = probe.options;
    if (!this.forecast.isAsync || !(result instanceof Promise) || judgesResults || limits !== undefined) {
      return this.#follow(new Call(probe, items, series, startedAt), result, owner);
    }
    // What `derivePromise` does for a `Call`, for the commonest kind of result, with no object in between.
    const lifecycle = isObject(owner) ? lifecycleOf(owner) : undefined;
    lifecycle?.callBegan();
    return result.then(
      (value: unknown) => {
        probe.succeed(items, series, startedAt);
        lifecycle?.callEnded();
        return value;
      },
      (error: unknown) => {
        new Call(probe, items, series, startedAt).fail(error);
        lifecycle?.callEnded();
        throw error;
      },
    );
  }

  #follow(call: Call, result: unknown, owner: unknown): unknown {
    const given = followResult(result, call, owner, this.forecast);
    if (this.forecast.expected) this.allowsQuickWay = false;
    return given;
  }

  #addRoute(instance: unknown): Route {
    const named = this.#options.namedByInstance && isObject(instance);
    const isNew = named || this.#common === undefined;
    const newRoute = (): Route => ({
      bindings: { all: this.#options.bind(this.#kinds, instance) },
      quickProbe: undefined,
    });
    const route = named ? newRoute() : (this.#common ??= newRoute());
    const isStream = isNodeStream(instance);
    if (isStream) reportOnClose(instance);
    if (this.#owner === undefined && (named || isStream)) (this.#routes ??= new WeakMap()).set(instance, route);
    else if (isObject(instance) && this.#routes === undefined) this.routeForAll = route;
    if (!isNew) return route;
    for (const stage of route.bindings.all.stages()) addFeeder(stage, this.#id);
    this.#onBound?.(instance);
    return route;
  }

  /** Decides whether the calls after this one may take the quick way. */
  #prepareQuickWay(route: Route, probe: Probe): void {
    const { key } = this.#options;
    const { startsSpans, countsEmitted } = probe.options;
    const isPlain = probe.trace === undefined && !startsSpans && !countsEmitted;
    route.quickProbe = isPlain && !(key === '' && hasSeveralFeeders(probe.stage)) ? probe : undefined;
    this.allowsQuickWay =
      !this.#takesCallback &&
      !this.forecast.expected &&
      this.#callsToInspect === 0 &&
      (this.#overridden ?? this.#overridingCalls) === undefined &&
      !(key === 'push' && (this.#routes !== undefined || isNodeStream(this.#owner)));
  }

  #inspect(call: Call, lastArgument: unknown): void {
    this.#callsToInspect--;
    if (this.#options.takesCallback !== undefined || this.forecast.isAsync) return;
    const advice = adviceOnCallback(this.lookUp?.() ?? this.method, lastArgument);
    if (advice !== undefined) this.#suspect = { call, advice };
  }

  #leave(call: Call, result: unknown): void {
    call.leave(result);
    if (isForwarding()) leaveForwarding(call);
    if (this.#suspect?.call !== call) return;
    if (!seemsThenable(result)) call.probe.stage.warnOnce('callback', this.#suspect.advice);
    this.#suspect = undefined;
  }

  /** The probe for the kinds that no outer wrapper measures on the same stage, if any are left. */
  #probeInsideOthers({ bindings }: Route, owner: unknown, args: readonly unknown[]): Probe | undefined {
    const { probe } = bindings.all;
    const outer = [forwardingProbe(this, args), ...(this.#overridingCalls?.get(owner as object)?.keys() ?? [])];
    const measured = METER_KINDS.filter((kind) => probe[kind] !== undefined);
    const left = measured.filter((kind) => !outer.some((each) => each?.[kind] === probe[kind]));
    if (left.length === measured.length) return probe;
    const [kind] = left;
    return kind && (bindings[kind] ??= this.#options.bind(left, owner)).probe;
  }
}
