import type { Duplex } from 'node:stream';
import { hasMethods } from '../../platform/value-tests.js';
import { checkValue, type Rule } from '../../validation/check-options.js';
import { LatencyRecorder } from '../latency-recorder.js';
import { asMonitor, type Monitor } from '../monitor.js';
import { MonitorCore } from '../monitor-core.js';
import type { LatencyMonitorOptions } from '../monitor-options.js';
import { TimedDuplex } from './duplex-flow.js';
import { type GeneratorFlow, type TimedGenerator, timeGenerator } from './generator-flow.js';

const A_FLOW: Rule = {
  expected: 'a Duplex, such as a Transform, or an async generator function',
  accepts: (value) =>
    typeof value === 'function'
      ? !['[object AsyncFunction]', '[object GeneratorFunction]'].includes(Object.prototype.toString.call(value))
      : hasMethods(value, 'on', 'write', '_write', 'push', 'destroy'),
};

/**
 * Times each element across an async generator function, from when it takes the input until it yields the output.
 * The result is a function too, for `pipeline`, `compose` or a direct call.
 *
 * @example
 * await pipeline(source, latencyMonitor(async function* (rows) { for await (const row of rows) yield save(row); }), sink);
 */
export function latencyMonitor<In, Out>(
  flow: GeneratorFlow<In, Out>,
  options?: LatencyMonitorOptions<In, Out>,
): TimedGenerator<In, Out> & Monitor;
/**
 * Times each element across a Duplex, from when it starts on the input until it pushes the output. Use the result in
 * the flow's place. Without a `key`, the flow must give one output for each input, in order.
 *
 * @example
 * await pipeline(source, latencyMonitor(transform, { name: 'enrich' }), sink);
 */
export function latencyMonitor<In = unknown, Out = In>(
  flow: Duplex,
  options?: LatencyMonitorOptions<In, Out>,
): Duplex & Monitor;
export function latencyMonitor<In, Out>(
  flow: Duplex | GeneratorFlow<In, Out>,
  options?: LatencyMonitorOptions<In, Out>,
): Monitor {
  checkValue('latencyMonitor', 'the flow', flow, A_FLOW);
  const monitor = new MonitorCore('latency', 'latencyMonitor', options);
  const timed =
    typeof flow === 'function' ? timeGenerator(flow, monitor) : new TimedDuplex(flow, new LatencyRecorder(monitor));
  return asMonitor(timed, monitor);
}
