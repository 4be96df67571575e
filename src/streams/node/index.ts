export type { Monitor, MonitorState } from '../monitor.js';
export type { LatencyMonitorOptions, ThroughputMonitorOptions } from '../monitor-options.js';
export type { GeneratorFlow, TimedGenerator } from './generator-flow.js';
export { latencyMonitor } from './latency-monitor.js';
export { monitorIterable } from './monitor-iterable.js';
export { throughputMonitor } from './throughput-monitor.js';
