import { DISPOSAL_RULES } from '../options/option-rules.js';
import '../platform/well-known-symbols.js';
import { checkOptions } from '../validation/check-options.js';
import { disposeNow, disposeWhenIdle, holdReports, setDisposeTimeout } from './disposal.js';
import { lifecycleOf } from './lifecycle.js';

/** Options of anything that can be disposed with `await using`. */
export interface DisposalOptions {
  /**
   * How long `await using` waits for calls in flight, in milliseconds.
   * @default 5000
   */
  disposeTimeoutMs?: number | undefined;
}

/**
 * A base class that writes the final reports of its decorated methods when it is disposed.
 *
 * @example
 * await using sink = new OrderSink();
 */
export class InstrumentedSink implements Disposable, AsyncDisposable {
  constructor(options?: DisposalOptions) {
    if (options === undefined) return;
    setDisposeTimeout(this, checkOptions(`new ${new.target.name}`, options, DISPOSAL_RULES).disposeTimeoutMs);
  }

  /** Writes the final reports. Override it to release what the sink holds: disposal runs it, and reports afterwards. */
  close(): void | Promise<void> {
    lifecycleOf(this).markClosed();
    holdReports(this)();
  }

  /** Closes and reports. Calls that have not finished are reported as in flight. */
  [Symbol.dispose](): void {
    disposeNow(this, this.close.bind(this));
  }

  /** Closes, waits for calls in flight, and reports. */
  [Symbol.asyncDispose](): Promise<void> {
    return disposeWhenIdle(this, this.close.bind(this));
  }
}
