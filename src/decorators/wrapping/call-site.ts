import { METER_KINDS, type MeterKind } from '../../core/meters/settings.js';
import { Call } from '../../core/recording/call.js';
import type { CallBuffer } from '../../core/recording/call-buffer.js';
import type { CallSeries } from '../../core/recording/call-options.js';
import type { Probe } from '../../core/recording/probe.js';
import { generation } from '../../core/stages/generation.js';
import type { Stage } from '../../core/stages/stage.js';
import { lifecycleOf, type StageSource } from '../../lifecycle/lifecycle.js';
import type { Method } from '../../platform/method.js';
import { type PostponedFailure, recordPostponed, requireStackFor } from '../../platform/stack-overflow.js';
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
import { type Binder, SiteBindings } from './site-bindings.js';
import { adviceOnCallback, seemsThenable } from './undeclared-callback.js';

/** What the options say of a site's calls. */
export interface SiteOptions extends Binder {
  /** The method's name, or '' for a function that belongs to no object. */
  readonly key: PropertyKey;
  /** Whether a call ends when its last argument is called back. Undefined where nothing says. */
  readonly takesCallback: boolean | undefined;
}

/** A call whose method has thrown: its `Call`, or else its buffer and what it began there with. */
export interface Failure extends PostponedFailure {
  call: Call | undefined;
  buffer: CallBuffer<Probe> | undefined;
  items: number;
  series: CallSeries | undefined;
  startedAt: number;
}

/** How many of a site's first calls are looked at for a callback that it was not told of. */
const CALLS_TO_INSPECT = 8;

/** One wrapper of a method: it finds the stages for each call, and begins and ends the call there. */
export class CallSite implements StageSource {
  readonly method: Method;
  /** Gives the method to call, where that may change. */
  readonly lookUp: (() => Method) | undefined;
  /** While this is open, the next call needs nothing else from the site. Only the site writes it. */
  buffer: CallBuffer<Probe> | undefined = undefined;
  readonly #options: SiteOptions;
  /** Stands for the site where it must not be kept alive. */
  readonly #id = Symbol();
  readonly #forecast: PromiseForecast;
  readonly #onBound: (instance: unknown) => void;
  #bindings: SiteBindings;
  #takesCallback = false;
  /** Whom the calls belong to, if not their `this`. */
  #owner: object | undefined = undefined;
  /** The generation in which measuring was found to be off. */
  #offIn = -1;
  #callsToInspect = CALLS_TO_INSPECT;
  /** A call that seems to have a callback. It is warned of if it ends when its method returns. */
  #suspect: { call: Call; advice: string } | undefined = undefined;
  /** The calls in flight of the methods that override this one on the same stage. */
  #overridingCalls: OverridingCalls | undefined = undefined;
  /** The same lists of the methods that this one overrides, which its own calls go on. */
  #overridden: OverridingCalls[] | undefined = undefined;
  /** For calls that an outer wrapper measures in part: the bindings of the kind that is left. */
  #partBindings: Partial<Record<MeterKind, SiteBindings>> = {};

  /** `onBound` hears of each instance for which stages have been found. */
  constructor(method: Method, options: SiteOptions, onBound?: (instance: unknown) => void) {
    const isAsync = Reflect.get(method, Symbol.toStringTag) === 'AsyncFunction' && !Object.hasOwn(method, 'prototype');
    this.method = method;
    this.lookUp = lookupBehind(method);
    this.#options = options;
    this.#forecast = new PromiseForecast(method, isAsync);
    this.#onBound = (instance): void => {
      for (const stage of this.#bindings.of(instance).stages()) addFeeder(stage, this.#id);
      onBound?.(instance);
    };
    this.#bindings = new SiteBindings(options, []);
  }

  get kinds(): readonly MeterKind[] {
    return this.#bindings.kinds;
  }

  /** Whether calls are known to go straight through. */
  get isOff(): boolean {
    return this.#offIn === generation.current;
  }

  /** Sets the kinds to measure, and takes up any change in the options. */
  measure(kinds: readonly MeterKind[]): this {
    this.#takesCallback = this.#options.takesCallback === true;
    this.#bindings = new SiteBindings(this.#options, kinds, this.#onBound);
    this.#partBindings = {};
    this.buffer = undefined;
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
    this.buffer = inner.buffer = undefined;
  }

  stagesOf(instance: object): Stage[] {
    return this.#bindings.stagesOf(instance);
  }

  /** Gives the buffer to begin a call in, or else begins a `Call`. Gives neither for a call that is not measured here. */
  bufferOrCallFor(self: unknown, ...args: unknown[]): CallBuffer<Probe> | Call | undefined {
    const owner = this.#owner ?? self;
    let probe: Probe | undefined = this.#bindings.of(owner).probe;
    if (this.#overridingCalls !== undefined || isForwarding()) probe = this.#probeInsideOthers(probe, owner, ...args);
    if (probe?.enabled !== true) {
      if (probe !== undefined && this.#bindings.sameForAll) this.#offIn = generation.current;
      return undefined;
    }
    const { key } = this.#options;
    if (key === 'push' && isEndOfStream(key, self, args[0])) return undefined;
    if (this.#forecast.expected) this.#forecast.beforeCall();
    const { options } = probe;
    if (!this.#takesCallback) {
      const buffer = this.#bufferOf(probe);
      if (buffer !== undefined) return buffer;
    }
    const call = options.hasNoCallOptions
      ? Call.begin(probe, 1, options.fixedSeries)
      : Call.begin(probe, options.itemsOf(...args), options.seriesOf(...args));
    if (this.#takesCallback && typeof args[args.length - 1] === 'function' && !dropsCallback(key, self))
      call.endByCallback();
    if (this.#callsToInspect > 0 || this.#overridden !== undefined || options.startsSpans || key === '') {
      this.#prepare(call, owner, ...args);
    }
    call.enter();
    return call;
  }

  /** The function to call in place of the method, for a call that `isRedirected`. */
  calleeFor({ scope }: Call, method: Method): Method {
    if (scope === undefined) return method;
    return function (this: unknown, ...args: unknown[]): unknown {
      return scope.apply(method, this, args);
    };
  }

  /** The arguments to give it. */
  argumentsFor(call: Call, ...args: unknown[]): unknown[] {
    if (call.endsByCallback) args[args.length - 1] = callbackFor(args[args.length - 1] as Method, call);
    return args;
  }

  /** Ends a call whose method has thrown. Throws, having changed nothing, if the stack is too full for that. */
  threw(failure: Failure): void {
    requireStackFor(failure.error);
    recordPostponed();
    if (failure.call) this.#leave(failure.call, undefined);
    this.recordFailure(failure);
  }

  recordFailure({ call, buffer, items, series, startedAt, error }: Failure): void {
    (call ?? (buffer && Call.fromBuffer(buffer.owner, items, series, startedAt)))?.fail(error);
  }

  /** Ends a call now, or when its result does. Gives what the caller gets. */
  returned(call: Call, result: unknown, self: unknown): unknown {
    this.#leave(call, result);
    if (call.endsByCallback) {
      const owner = this.#owner ?? self;
      if (!call.ended && isObject(owner)) call.belongTo(lifecycleOf(owner));
      return isObject(result) ? followCallbackResult(result, call, this.#forecast) : result;
    }
    if (isObject(result) || call.countsEmitted) return followResult(result, call, this.#owner ?? self, this.#forecast);
    call.settle(result);
    return result;
  }

  /** As `returned`, for a call that began in a buffer and has given an object. */
  followBuffered(
    buffer: CallBuffer<Probe>,
    items: number,
    series: CallSeries | undefined,
    startedAt: number,
    result: object,
    self: unknown,
  ): unknown {
    const owner = this.#owner ?? self;
    const isAsync = this.#forecast.isAsync && result instanceof Promise;
    if (isAsync && series === undefined) return followAsync(buffer, startedAt, result, owner);
    const given = followResult(result, Call.fromBuffer(buffer.owner, items, series, startedAt), owner, this.#forecast);
    if (this.#forecast.expected) this.buffer = undefined;
    return given;
  }

  #bufferOf(probe: Probe): CallBuffer<Probe> | undefined {
    const { key } = this.#options;
    if (this.#callsToInspect > 0 || this.#overridden !== undefined) return undefined;
    if (key === '' && hasSeveralFeeders(probe.stage)) return undefined;
    const buffer = probe.directBuffer();
    // A stream's `push`, which must be looked at, is never the same for all: each stream has its own binding.
    if (this.#bindings.sameForAll && this.#overridingCalls === undefined && !this.#forecast.expected)
      this.buffer = buffer;
    return buffer;
  }

  /** What only some calls need before their method runs. */
  #prepare(call: Call, owner: unknown, ...args: unknown[]): void {
    const { probe } = call;
    if (this.#callsToInspect > 0) this.#inspect(call, args.at(-1));
    if (this.#overridden !== undefined && isObject(owner)) addOverridingCall(this.#overridden, call, owner);
    if (probe.options.startsSpans) call.startSpan();
    const isFirstCall = this.#callsToInspect >= CALLS_TO_INSPECT - 1;
    if (this.#options.key === '' && (isFirstCall || hasSeveralFeeders(probe.stage))) enterForwarding(this, call, args);
  }

  #inspect(call: Call, lastArgument: unknown): void {
    this.#callsToInspect--;
    if (this.#options.takesCallback !== undefined || this.#forecast.isAsync) return;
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
  #probeInsideOthers(probe: Probe, owner: unknown, ...args: unknown[]): Probe | undefined {
    const outer = [forwardingProbe(this, args), ...(this.#overridingCalls?.get(owner as object)?.keys() ?? [])];
    const measured = METER_KINDS.filter((kind) => probe[kind] !== undefined);
    const left = measured.filter((kind) => !outer.some((each) => each?.[kind] === probe[kind]));
    if (left.length === measured.length) return probe;
    const [kind] = left;
    return kind && (this.#partBindings[kind] ??= new SiteBindings(this.#options, left)).of(owner).probe;
  }
}

/** What `derivePromise` does for a `Call`, for the commonest kind of result, with no object in between. */
function followAsync(buffer: CallBuffer<Probe>, startedAt: number, promise: Promise<unknown>, owner: unknown): unknown {
  const lifecycle = isObject(owner) ? lifecycleOf(owner) : undefined;
  lifecycle?.callBegan();
  return promise.then(
    (value) => {
      buffer.end(startedAt);
      lifecycle?.callEnded();
      return value;
    },
    (error: unknown) => {
      Call.fromBuffer(buffer.owner, 1, undefined, startedAt).fail(error);
      lifecycle?.callEnded();
      throw error;
    },
  );
}
