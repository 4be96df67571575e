import { disposeNow, disposeWhenIdle, holdReports } from '../lifecycle/disposal.js';
import { type InstanceOptions, setInstanceOptions } from '../lifecycle/instance-options.js';
import { closeKeyOf, lifecycleOf } from '../lifecycle/lifecycle.js';
import { INSTANCE_RULES } from '../options/option-rules.js';
import type { Method } from '../platform/method.js';
import { checkOptions } from '../validation/check-options.js';
import { chainClosingOf, DISPOSE_KEYS, reportingMethods } from './chain-closing.js';

/**
 * A base class that writes the final reports of its decorated methods when it is closed or disposed.
 *
 * @example
 * await using sink = new OrderSink({ name: 'orders', total: 42_049 });
 */
export class InstrumentedSink implements Disposable, AsyncDisposable {
  constructor(options?: InstanceOptions) {
    chainClosingOf(this);
    if (options !== undefined)
      setInstanceOptions(this, checkOptions(`new ${new.target.name}`, options, INSTANCE_RULES));
  }

  /**
   * Override this to release what the sink holds, with or without calling `super`. The final reports follow when it
   * ends, and disposal runs it unless it has been called already.
   */
  close(): void | Promise<void> {
    lifecycleOf(this).markClosed();
    holdReports(this)();
  }

  /** Closes and reports. Calls that have not finished are reported as in flight. */
  [Symbol.dispose](): void {
    disposeNow(this, () => closeOf(this));
  }

  /** Closes, waits for calls in flight, and reports. */
  [Symbol.asyncDispose](): Promise<void> {
    return disposeWhenIdle(this, () => closeOf(this));
  }
}

/** A decorator that binds methods may have made `close` a getter, so it is read like any member. */
function closeOf(sink: InstrumentedSink): unknown {
  return (Reflect.get(sink, closeKeyOf(sink) ?? 'close') as Method).call(sink);
}

lifecycleOf(InstrumentedSink.prototype).closeKey = 'close';
for (const key of ['close', ...DISPOSE_KEYS])
  reportingMethods.set(Reflect.get(InstrumentedSink.prototype, key) as object, 'ours');
