/// <reference lib="esnext.disposable" preserve="true" />

export { disposable, type DisposableOptions } from './decorators/add-disposal.js';
export type { LatencyOptions, MeterDecorator, ObjectOptions, ThroughputOptions } from './decorators/decorator-types.js';
export { Latency, Throughput } from './decorators/decorators.js';
export { instrument, type InstrumentOptions } from './decorators/instrument.js';
export { InstrumentedSink } from './decorators/instrumented-sink.js';
export { flush } from './lifecycle/flush.js';
export type { DisposalOptions, InstanceOptions } from './lifecycle/instance-options.js';
export type { MetricProducer } from './metrics/metric-producer.js';
export { createMetricProducer, type MetricProducerOptions } from './registry/create-metric-producer.js';
export { LatencyTracker, type Timer } from './trackers/latency-tracker.js';
export type { LatencyTrackerOptions, ThroughputTrackerOptions } from './registry/stage-options.js';
export { ThroughputTracker } from './trackers/throughput-tracker.js';
export type { StageDefaults } from './registry/registry-options.js';
export type { Warning } from './reporting/warning.js';
export { registry, type RegistryOptions, TrackerRegistry } from './registry/tracker-registry.js';
export { LatencySink, type LatencySinkOptions } from './sinks/latency-sink.js';
export type { ResultSink } from './sinks/result-sink.js';
export type { Sink } from './sinks/sink.js';
export { ThroughputSink, type ThroughputSinkOptions } from './sinks/throughput-sink.js';
export type { MetricAttributes } from './core/meters/attributes.js';
export { mergeSnapshots } from './core/snapshots/merge-snapshots.js';
export type { LatencyFigures, Report, ThroughputFigures } from './core/meters/report.js';
export type { Logger, TimeUnit } from './core/meters/settings.js';
export type { Snapshot, StageSnapshot } from './core/snapshots/snapshot.js';
