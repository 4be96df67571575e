export type { Monitor, MonitorState } from '../monitor.js';
export type { LatencyMonitorOptions, ThroughputMonitorOptions } from '../monitor-options.js';
export { latencyMonitor } from './latency-monitor.js';
export type { StreamPair } from './relay.js';
export { throughputMonitor } from './throughput-monitor.js';
