import { type Method, wrapCalls } from '../decorators/call-wrapper.js';
import { disposeNow, disposeWhenIdle, holdReports, setDisposeTimeout } from '../lifecycle/disposal.js';
import { addStageSource } from '../lifecycle/flush.js';
import type { DisposalOptions } from '../lifecycle/instrumented-sink.js';
import { lifecycleOf } from '../lifecycle/lifecycle.js';
import '../lifecycle/well-known-symbols.js';
import { checkOptions, checkValue, type Rule } from '../options/check-options.js';
import { CALL_RULES, DISPOSAL_RULES } from '../options/option-rules.js';
import { hasMethods } from '../options/value-rules.js';
import { bindStage } from '../registry/bind-stage.js';
import type { StageOptions } from '../registry/stage-options.js';
import type { Binding } from '../tracking/binding.js';
import type { MeterKind } from '../tracking/settings.js';
import type { StageSnapshot } from '../tracking/snapshot.js';
import { isThenable } from '../tracking/thenable.js';
import type { Sink } from './sink.js';

const A_SINK: Rule = { expected: 'an object with a send method', accepts: (value) => hasMethods(value, 'send') };

const CLASS_NAMES: Record<MeterKind, string> = { throughput: 'ThroughputSink', latency: 'LatencySink' };

/** What `ThroughputSink` and `LatencySink` share: it measures the items that it passes on unchanged. */
export abstract class ForwardingSink<T> implements Sink<T>, Disposable, AsyncDisposable {
  readonly #destination: Sink<T>;
  readonly #binding: Binding;
  readonly #send: Method;
  #closing: Promise<void> | undefined;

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
    this.#send = wrapCalls((item) => destination.send(item as T), {
      takesCallback: false,
      owner: this,
      probeFor: () => binding.probe,
    });
    lifecycleOf(this).destination = destination;
    addStageSource(this, { stagesOf: () => binding.stages() });
    setDisposeTimeout(this, checked.disposeTimeoutMs);
  }

  /** Passes an item on, and gives what the destination gives. It is synchronous if the destination is. */
  send(item: T): void | PromiseLike<void> {
    return this.#send(item) as void | PromiseLike<void>;
  }

  /** The totals of the sink's stage. */
  snapshot(): StageSnapshot {
    return this.#binding.probe.stage.snapshot();
  }

  /** Closes the destination, once, and then writes the final reports, even if that fails. */
  close(): void | Promise<void> {
    const lifecycle = lifecycleOf(this);
    if (lifecycle.closed) return this.#closing;
    lifecycle.closed = true;
    const release = holdReports(this);
    let closing: unknown;
    try {
      closing = this.#destination.close?.();
    } finally {
      lifecycleOf(this.#destination).closed = true;
      if (!isThenable(closing)) release();
    }
    if (isThenable(closing)) this.#closing = Promise.resolve(closing as PromiseLike<void>).finally(release);
    return this.#closing;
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
