import { defer, type MonoTypeOperatorFunction, type OperatorFunction } from 'rxjs';
import { checkValue, type Rule } from '../../validation/check-options.js';
import { A_FUNCTION } from '../../validation/value-rules.js';
import { ThroughputRecorder } from '../throughput-recorder.js';
import { asMonitor, type Monitor } from '../monitor.js';
import { MonitorCore } from '../monitor-core.js';
import type { LatencyMonitorOptions, ThroughputMonitorOptions } from '../monitor-options.js';
import { timeOperator } from './time-operator.js';
import { tapOutput } from './tap-output.js';

// An interface, because in a pipe TypeScript does not infer the values' type through an intersection.
/** An operator that is a monitor as well. */
export interface MonitorOperator<In, Out> extends OperatorFunction<In, Out>, Monitor {}

const AN_OPERATOR: Rule = { ...A_FUNCTION, expected: 'an operator, such as concatMap(save)' };

/**
 * An operator that counts the values that pass through it. Each subscription ends with a final report.
 *
 * @example
 * source$.pipe(throughputMonitor({ name: 'events', reportIntervalMs: 5000 }));
 */
export function throughputMonitor<T>(options?: ThroughputMonitorOptions<T>): MonitorOperator<T, T> {
  const monitor = new MonitorCore('throughput', 'throughputMonitor', options);
  const operator: MonoTypeOperatorFunction<T> = (source) =>
    defer(() => {
      const recorder = new ThroughputRecorder(monitor);
      return tapOutput(source, recorder, (value, destination) => {
        recorder.pass(value);
        destination.next(value);
        recorder.downstreamReady();
      });
    });
  return asMonitor(operator, monitor);
}

/**
 * Times each value across an operator. Without a `key`, the operator must give one output for each input, in order.
 * Time in the operator's own queue counts, unless `concurrency` says how many values it works on at once.
 *
 * @example
 * source$.pipe(latencyMonitor(concatMap(save), { name: 'save', concurrency: 1 }));
 */
export function latencyMonitor<In, Out>(
  flow: OperatorFunction<In, Out>,
  options?: LatencyMonitorOptions<In, Out>,
): MonitorOperator<In, Out> {
  checkValue('latencyMonitor', 'the flow', flow, AN_OPERATOR);
  const monitor = new MonitorCore('latency', 'latencyMonitor', options);
  const operator: OperatorFunction<In, Out> = (source) => timeOperator(source, flow, monitor);
  return asMonitor(operator, monitor);
}
