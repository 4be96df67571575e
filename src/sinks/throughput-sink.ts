import type { DisposalOptions } from '../lifecycle/instance-options.js';
import type { CallOptions, ThroughputTrackerOptions } from '../registry/stage-options.js';
import { ForwardingSink } from './forwarding-sink.js';
import type { Destination } from './result-sink.js';

/** Options of a `ThroughputSink`. */
export interface ThroughputSinkOptions<T>
  extends Omit<ThroughputTrackerOptions, 'attributes'>, CallOptions<[item: T], unknown>, DisposalOptions {
  /**
   * How many items each `send` counts as: a function of what is sent, or `'bytes'` for its size.
   * @default 1
   */
  count?: ((item: T) => number) | 'bytes' | undefined;
}

/**
 * Counts the items on their way to another sink, and reports their rate.
 *
 * @example
 * using sink = new ThroughputSink(destination, { reportBatchSize: 1000, timeUnit: 'seconds' });
 */
export class ThroughputSink<T, R = unknown> extends ForwardingSink<T, R> {
  constructor(destination: Destination<T, R>, options?: ThroughputSinkOptions<T>) {
    super('throughput', destination, options);
  }
}
