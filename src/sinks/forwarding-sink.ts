import type { MeterKind } from '../core/meters/settings.js';
import type { Binding } from '../core/recording/binding.js';
import type { StageSnapshot } from '../core/snapshots/snapshot.js';
import { CallSite } from '../decorators/wrapping/call-site.js';
import { wrapCalls } from '../decorators/wrapping/call-wrapper.js';
import { Routes } from '../decorators/wrapping/routes.js';
import { disposeNow, disposeWhenIdle, setDisposeTimeout } from '../lifecycle/disposal.js';
import { addStageSource } from '../lifecycle/flush.js';
import type { DisposalOptions } from '../lifecycle/instance-options.js';
import { lifecycleOf } from '../lifecycle/lifecycle.js';
import { CALL_RULES, DISPOSAL_RULES } from '../options/option-rules.js';
import type { Method } from '../platform/method.js';
import '../platform/well-known-symbols.js';
import { bindStage } from '../registry/bind-stage.js';
import type { StageOptions } from '../registry/stage-options.js';
import { checkOptions, checkValue } from '../validation/check-options.js';
import { closeSink } from './close-sink.js';
import type { ResultSink } from './result-sink.js';
import type { Sink } from './sink.js';
import { A_SINK, SinkState, sinkStates } from './sink-state.js';

const CLASS_NAMES: Record<MeterKind, string> = { throughput: 'ThroughputSink', latency: 'LatencySink' };

/** What `ThroughputSink` and `LatencySink` share: it measures the items that it passes on unchanged. */
export abstract class ForwardingSink<T, R> implements ResultSink<T, R>, Disposable {
  /** Carries the result's type, and does not exist at run time. */
  declare readonly '~result'?: { readonly type: R };
  readonly #destination: Sink<T>;
  readonly #binding: Binding;
  readonly #send: Method;
  readonly #state: SinkState<R>;
  /** Separate from the lifecycle's flag, which is already set when a subclass calls `super.close()`. */
  #closed = false;
  #closing: void | Promise<void> = undefined;

  protected constructor(
    kind: MeterKind,
    destination: Sink<T>,
    options: (Pick<StageOptions, 'name' | 'registry'> & DisposalOptions) | undefined,
  ) {
    const where = `new ${CLASS_NAMES[kind]}`;
    checkValue(where, 'the destination', destination, A_SINK);
    const checked = checkOptions(where, options, { ...CALL_RULES[kind], ...DISPOSAL_RULES });
    const binding = bindStage(kind, CLASS_NAMES[kind], checked);
    this.#destination = destination;
    this.#binding = binding;
    const routes = new Routes({ bind: (): Binding => binding }).setKinds([kind]);
    routes.fixedThis = this;
    this.#send = wrapCalls(
      new CallSite((item) => destination.send(item as T), { key: 'send', takesCallback: false }, routes),
    );
    this.#state = (sinkStates.get(destination) ?? new SinkState()) as SinkState<R>;
    sinkStates.set(this, this.#state as SinkState<unknown>);
    lifecycleOf(this).destination = destination;
    lifecycleOf(this).closeKey = 'close';
    addStageSource(this, { stagesOf: () => binding.stages() });
    setDisposeTimeout(this, checked.disposeTimeoutMs);
  }

  /** The destination's result. For a sink of your own it is `undefined`, once that has closed. */
  get result(): Promise<R> {
    return this.#state.result;
  }

  /** The destination takes no more, or this sink is closed. */
  get done(): boolean {
    return this.#state.done;
  }

  /** Passes an item on, and gives what the destination gives. It is synchronous if the destination is. */
  send(item: T): void | PromiseLike<void> {
    return this.#send(item) as void | PromiseLike<void>;
  }

  /** The totals of the sink's stage. */
  snapshot(): StageSnapshot {
    return this.#binding.stage.snapshot();
  }

  /** Closes the destination, once, and then writes the final reports, even if that fails. */
  close(): void | Promise<void> {
    if (this.#closed) return this.#closing;
    this.#closed = true;
    lifecycleOf(this).markClosed();
    const state = this.#state;
    state.markUsed();
    // One of this package's sinks settles the shared state itself. For a user's sink, this one must.
    const ownsState = !sinkStates.has(this.#destination);
    if (ownsState) state.stop();
    this.#closing = closeSink(this.#destination, this, (failure) => {
      if (failure) state.fail(failure.error);
      if (ownsState) state.settle();
      if (failure) throw failure.error;
    });
    return this.#closing;
  }

  /** Tells the destination that the source failed, and closes. A sink of your own is only closed. */
  fail(error: unknown): void | Promise<void> {
    this.#state.fail(error);
    return this.close();
  }

  /** Closes and reports. Items that have not finished are reported as in flight. */
  [Symbol.dispose](): void {
    disposeNow(this, () => this.close());
  }

  /** Closes, waits for items in flight, and reports. */
  [Symbol.asyncDispose](): Promise<void> {
    return disposeWhenIdle(this, () => this.close());
  }
}
