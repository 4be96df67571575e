import type { Transform } from 'node:stream';
import { ThroughputRecorder } from '../throughput-recorder.js';
import { asMonitor, type Monitor } from '../monitor.js';
import { MonitorCore } from '../monitor-core.js';
import type { ThroughputMonitorOptions } from '../monitor-options.js';
import { CountingStream } from './counting-stream.js';

/**
 * A stream that counts the objects, strings or buffers that pass through it, and leaves them as they are.
 *
 * @example
 * await pipeline(source, throughputMonitor({ name: 'rows', reportIntervalMs: 5000 }), sink);
 */
export function throughputMonitor<T = unknown>(options?: ThroughputMonitorOptions<T>): Transform & Monitor {
  const monitor = new MonitorCore('throughput', 'throughputMonitor', options);
  return asMonitor(new CountingStream(new ThroughputRecorder(monitor)), monitor);
}
