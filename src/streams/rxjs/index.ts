export type { Monitor, MonitorState } from '../monitor.js';
export type { LatencyMonitorOptions, ThroughputMonitorOptions } from '../monitor-options.js';
export { latencyMonitor, type MonitorOperator, throughputMonitor } from './operators.js';
