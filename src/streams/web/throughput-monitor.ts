import { ThroughputRecorder } from '../throughput-recorder.js';
import { asMonitor, type Monitor } from '../monitor.js';
import { MonitorCore } from '../monitor-core.js';
import type { ThroughputMonitorOptions } from '../monitor-options.js';
import { Relay, type StreamPair } from './relay.js';

/**
 * A pair for `pipeThrough` that counts the elements that pass through it, and leaves them as they are.
 *
 * @example
 * const body = response.body.pipeThrough(throughputMonitor({ count: 'bytes' }));
 */
export function throughputMonitor<T>(options?: ThroughputMonitorOptions<T>): StreamPair<T, T> & Monitor {
  const monitor = new MonitorCore('throughput', 'throughputMonitor', options);
  const recorder = new ThroughputRecorder(monitor);
  const relay = new Relay<T, T>(recorder, {
    write(element) {
      recorder.pass(element);
      relay.enqueue(element);
    },
    close() {
      relay.complete();
    },
    abort(reason) {
      relay.fail(reason);
    },
  });
  return asMonitor(relay.pair, monitor);
}
