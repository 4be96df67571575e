import { hasMethods } from '../../platform/value-tests.js';
import { checkValue, type Rule } from '../../validation/check-options.js';
import { LatencyRecorder } from '../latency-recorder.js';
import { asMonitor, type Monitor } from '../monitor.js';
import { MonitorCore } from '../monitor-core.js';
import type { LatencyMonitorOptions } from '../monitor-options.js';
import type { StreamPair } from './relay.js';
import { TimedPair } from './timed-pair.js';

const A_FLOW: Rule = {
  expected: 'a TransformStream, or another pair of a writable and a readable',
  accepts(value) {
    const { writable, readable } = Object(value) as Partial<StreamPair<unknown, unknown>>;
    if (!hasMethods(writable, 'getWriter') || !hasMethods(readable, 'getReader')) return false;
    if (writable?.locked || readable?.locked) throw new TypeError('the flow is locked. Give one that is not in use');
    return true;
  },
};

/**
 * Times each element across a `TransformStream`, from when it is given the input until it gives the output. Use the
 * result in the flow's place. Without a `key`, the flow must give one output for each input, in order.
 *
 * @example
 * await source.pipeThrough(latencyMonitor(enrich, { name: 'enrich' })).pipeTo(sink);
 */
export function latencyMonitor<In, Out>(
  flow: StreamPair<In, Out>,
  options?: LatencyMonitorOptions<In, Out>,
): StreamPair<In, Out> & Monitor {
  checkValue('latencyMonitor', 'the flow', flow, A_FLOW);
  const monitor = new MonitorCore('latency', 'latencyMonitor', options);
  return asMonitor(new TimedPair(flow, new LatencyRecorder(monitor), monitor).pair, monitor);
}
