import { disposeNow, disposeWhenIdle, holdReports } from '../lifecycle/disposal.js';
import { type InstanceOptions, setInstanceOptions } from '../lifecycle/instance-options.js';
import { lifecycleOf } from '../lifecycle/lifecycle.js';
import { INSTANCE_RULES } from '../options/option-rules.js';
import { checkOptions } from '../validation/check-options.js';
import { closeUnlessClosed } from './add-disposal.js';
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
    disposeNow(this, () => closeUnlessClosed(this));
  }

  /** Closes, waits for calls in flight, and reports. */
  [Symbol.asyncDispose](): Promise<void> {
    return disposeWhenIdle(this, () => closeUnlessClosed(this));
  }
}

lifecycleOf(InstrumentedSink.prototype).closeKey = 'close';
for (const key of ['close', ...DISPOSE_KEYS])
  reportingMethods.set(Reflect.get(InstrumentedSink.prototype, key) as object, 'ours');
