import type { DisposalOptions } from '../lifecycle/instance-options.js';
import type { CallOptions, LatencyTrackerOptions } from '../registry/stage-options.js';
import { ForwardingSink } from './forwarding-sink.js';
import type { Destination } from './result-sink.js';

/** Options of a `LatencySink`. */
export interface LatencySinkOptions<T>
  extends Omit<LatencyTrackerOptions, 'attributes'>, CallOptions<[item: T], unknown>, DisposalOptions {}

/**
 * Times how long another sink takes over each item, and reports the percentiles.
 *
 * @example
 * await using sink = new LatencySink(destination, { name: 'db' });
 */
export class LatencySink<T, R = unknown> extends ForwardingSink<T, R> {
  constructor(destination: Destination<T, R>, options?: LatencySinkOptions<T>) {
    super('latency', destination, options);
  }
}
