import { METER_KINDS } from '../../core/meters/settings.js';
import type { AcceptedItems } from '../../core/batching/accepted-items.js';
import type { Tallies } from '../../core/instances/tallies.js';
import { Call } from '../../core/recording/call.js';
import type { CallSeries } from '../../core/recording/call-options.js';
import type { Probe } from '../../core/recording/probe.js';
import { generation } from '../../core/stages/generation.js';
import { lifecycleOf } from '../../lifecycle/lifecycle.js';
import type { Method } from '../../platform/method.js';
import { isObject } from '../../platform/value-tests.js';
import { lookupBehind } from '../method-lookup.js';
import { dropsCallback, isEndOfStream } from '../stream-methods.js';
import {
  addOverridingCall,
  enterForwarding,
  forwardingProbe,
  hasSeveralFeeders,
  isForwarding,
  leaveForwarding,
  type OverridingCalls,
} from './outer-calls.js';
import { callbackFor, callBehind, followCallbackResult } from './results/callback.js';
import { followResult } from './results/follow-result.js';
import { PromiseForecast } from './results/promise-forecast.js';
import type { Route, Routes } from './routes.js';
import { adviceOnCallback, seemsThenable } from './undeclared-callback.js';

/** What the options say of a site's calls. */
export interface SiteOptions {
  /** The method's name, or '' for a function that belongs to no object. */
  readonly key: PropertyKey;
  /** Whether a call ends when its last argument is called back. Undefined where nothing says. */
  readonly takesCallback: boolean | undefined;
}

/** How many of a site's first calls are looked at for a callback that it was not told of. */
const CALLS_TO_INSPECT = 8;

/** One wrapper of a method: it begins each call on the stages that its route gives, and sees it to its end. */
export class CallSite {
  readonly method: Method;
  /** Gives the method to call, where that may change. */
  readonly lookUp: (() => Method) | undefined;
  readonly routes: Routes;
  readonly forecast: PromiseForecast;
  /** Nothing about this method calls for the general way. Only the site writes this. */
  allowsQuickWay = false;
  readonly #options: SiteOptions;
  #takesCallback = false;
  /** The generation in which measuring was found to be off. */
  #offIn = -1;
  #callsToInspect = CALLS_TO_INSPECT;
  /** A call that seems to have a callback. It is warned of if it ends when its method returns. */
  #suspect: { call: Call; advice: string } | undefined = undefined;
  /** The calls in flight of the methods that override this one on the same stage. */
  #overridingCalls: OverridingCalls | undefined = undefined;
  /** The same lists of the methods that this one overrides, which its own calls go on. */
  #overridden: OverridingCalls[] | undefined = undefined;

  constructor(method: Method, options: SiteOptions, routes: Routes) {
    this.method = method;
    this.lookUp = lookupBehind(method);
    this.routes = routes;
    this.forecast = new PromiseForecast(method);
    this.#options = options;
    this.refresh();
  }

  /** Whether measuring is known to be off, so that calls need nothing before their method runs. */
  get isOff(): boolean {
    return this.#offIn === generation.current;
  }

  /** Takes up a change in the options or the routes, and has the next call go the general way. */
  refresh(): void {
    this.#takesCallback = this.#options.takesCallback === true;
    this.#offIn = -1;
    this.allowsQuickWay = false;
  }

  /** Says that this site's method overrides another's, and that both feed one stage. */
  overrides(inner: CallSite): void {
    this.#overridden = [...new Set([...(this.#overridden ?? []), (inner.#overridingCalls ??= new WeakMap())])];
    this.refresh();
    inner.refresh();
  }

  /** Begins a call the general way. Gives undefined for a call that is not measured here. */
  beginCall(route: Route, receiver: unknown, ...args: unknown[]): Call | undefined {
    const self = this.routes.fixedThis ?? receiver;
    const { key } = this.#options;
    let probe = route.bindings.all?.probe;
    if (probe === undefined) return undefined;
    if (probe.enabled) this.#prepareQuickWay(route, probe);
    else if (!this.#mustFollowWhileOff(route)) return undefined;
    if (this.#overridingCalls !== undefined || isForwarding())
      probe = this.#probeInsideOthers(route, probe, self, args);
    if (probe === undefined || isEndOfStream(key, receiver, args[0])) return undefined;
    const last = args[args.length - 1];
    const callback =
      this.#takesCallback && typeof last === 'function' && !dropsCallback(key, receiver) ? (last as Method) : undefined;
    if (callback !== undefined && isSameCall(callBehind(callback), probe, self)) return undefined;
    if (this.forecast.expected) this.forecast.beforeCall();

    const { options } = probe;
    const items = options.hasCount ? options.itemsOf(self, ...args) : 1;
    const series = options.attributesVary ? options.seriesOf(self, ...args) : options.fixedSeries;
    const call = Call.begin(probe, items, series, route.tallies, self);
    if (route.batching !== undefined && probe.enabled) call.joinQueues(route.batching);
    if (this.#callsToInspect > 0 && probe.enabled) this.#inspect(call, last);
    if (this.#overridden !== undefined && isObject(self)) addOverridingCall(this.#overridden, call, self);
    if (options.startsSpans) call.startSpan();
    if (callback !== undefined) args[args.length - 1] = callbackFor(callback, call);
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
  returned(call: Call, result: unknown): unknown {
    this.#leave(call, result);
    if (!call.endsByCallback) return this.#follow(call, result);
    if (!call.ended && isObject(call.self)) call.belongTo(lifecycleOf(call.self));
    return isObject(result) ? followCallbackResult(result, call, this.forecast) : result;
  }

  /** The same for a call that began the quick way. */
  quickCallReturned(
    probe: Probe,
    items: number,
    series: CallSeries,
    startedAt: number,
    tallies: Tallies | undefined,
    self: unknown,
    accepted: AcceptedItems | undefined,
    result: unknown,
  ): unknown {
    const { judgesResults, limits } = probe.options;
    if (!this.forecast.isAsync || !(result instanceof Promise) || judgesResults || limits !== undefined) {
      return this.#follow(new Call(probe, items, series, startedAt, tallies, self, accepted), result);
    }
    // What `derivePromise` does for a `Call`, for the commonest kind of result, with no object in between.
    const lifecycle = isObject(self) ? lifecycleOf(self) : undefined;
    lifecycle?.callBegan();
    return result.then(
      (value: unknown) => {
        if (accepted === undefined) probe.succeed(items, series, tallies, startedAt);
        else accepted.callEnded(0, undefined);
        lifecycle?.callEnded();
        return value;
      },
      (error: unknown) => {
        new Call(probe, items, series, startedAt, tallies, self, accepted).fail(error);
        lifecycle?.callEnded();
        throw error;
      },
    );
  }

  /** The same while measuring is off. Nothing is recorded, but `await using` must still wait for the result. */
  returnedWhileOff(route: Route, result: object, receiver: unknown): unknown {
    const probe = route.isAwaited ? route.bindings.all?.probe : undefined;
    if (probe?.enabled !== false) return result;
    return this.#follow(
      Call.begin(probe, 1, probe.options.fixedSeries, undefined, this.routes.fixedThis ?? receiver),
      result,
    );
  }

  /** With measuring off, most calls can be followed once they have returned. Callbacks and the promise hook need more. */
  #mustFollowWhileOff({ isAwaited, batching }: Route): boolean {
    batching?.addsTo?.clear();
    batching?.takesFrom?.clear();
    if (isAwaited && (this.#takesCallback || this.forecast.expected || batching !== undefined)) return true;
    if (batching === undefined) this.#offIn = generation.current;
    return false;
  }

  #follow(call: Call, result: unknown): unknown {
    const given = followResult(result, call, this.forecast);
    if (this.forecast.expected && (this.allowsQuickWay || this.isOff)) this.refresh();
    return given;
  }

  /** Decides whether the calls after this one may take the quick way. */
  #prepareQuickWay(route: Route, probe: Probe): void {
    if (this.#takesCallback) return;
    const { key } = this.#options;
    const { startsSpans, countsEmitted, countsResult, hasCount, attributesVary, judgesResults, limits } = probe.options;
    const isBatchOrAwaited = route.batching !== undefined && (route.batching.takesFrom ?? limits) !== undefined;
    const needsCall = probe.trace !== undefined || startsSpans || countsEmitted || countsResult || isBatchOrAwaited;
    const needsLook = (key === 'push' && route.isStream) || (key === '' && hasSeveralFeeders(probe.stage));
    route.quickProbe = needsCall || needsLook ? undefined : probe;
    this.allowsQuickWay =
      !this.forecast.expected &&
      this.#callsToInspect === 0 &&
      (this.#overridden ?? this.#overridingCalls) === undefined;
    const hasOptions = hasCount || attributesVary || judgesResults || limits !== undefined;
    route.plainBuffer = hasOptions || route.batching !== undefined ? undefined : route.quickProbe?.buffer;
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
  #probeInsideOthers(route: Route, probe: Probe, owner: unknown, args: readonly unknown[]): Probe | undefined {
    const outer = [forwardingProbe(this, args), ...(this.#overridingCalls?.get(owner as object)?.keys() ?? [])];
    const measured = METER_KINDS.filter((kind) => probe[kind] !== undefined);
    const left = measured.filter((kind) => !outer.some((each) => each?.[kind] === probe[kind]));
    if (left.length === measured.length) return probe;
    const [kind] = left;
    return kind && this.routes.bindingFor(kind, route, owner).probe;
  }
}

/** A method may put its work off by calling itself again with the same callback. One callback is one call. */
function isSameCall(earlier: Call | undefined, probe: Probe, self: unknown): boolean {
  return earlier?.ended === false && earlier.probe.stage === probe.stage && earlier.self === self;
}
