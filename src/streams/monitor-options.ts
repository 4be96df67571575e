import type { MetricAttributes } from '../core/meters/attributes.js';
import type { Report } from '../core/meters/report.js';
import type { MeterKind } from '../core/meters/settings.js';
import { A_WAY_TO_COUNT, ATTRIBUTES_OR_FUNCTION, TRACKER_RULES } from '../options/option-rules.js';
import type { LatencyTrackerOptions, ThroughputTrackerOptions } from '../registry/stage-options.js';
import type { Sink } from '../sinks/sink.js';
import { A_SINK } from '../sinks/sink-state.js';
import type { Rules } from '../validation/check-options.js';
import { A_COUNT, A_FUNCTION } from '../validation/value-rules.js';

/** Options of both kinds of monitor. */
export interface ElementOptions<T> {
  /** Added to the stage's metrics: an object, or a function of the element. A latency monitor passes the input. */
  attributes?: MetricAttributes | ((element: T) => MetricAttributes | undefined) | undefined;
  /**
   * A sink for the reports, closed after the final report of the last monitor that has it. The data never waits for
   * it: reports that come while it is busy are joined into one.
   */
  reportTo?: Sink<Report> | undefined;
}

/** Options of `throughputMonitor` and `monitorIterable`. */
export interface ThroughputMonitorOptions<T = unknown>
  extends Omit<ThroughputTrackerOptions, 'attributes'>, ElementOptions<T> {
  /**
   * How many items each element counts as: a function of it, or `'bytes'` for its size.
   * @default 1 for each element
   */
  count?: 'bytes' | ((element: T) => number) | undefined;
}

/** Options of `latencyMonitor`. */
export interface LatencyMonitorOptions<In = unknown, Out = In>
  extends Omit<LatencyTrackerOptions, 'attributes'>, ElementOptions<In> {
  /**
   * Gives the id that an input and its output share, for a flow that reorders or filters. Ids are compared as the
   * keys of a `Map` are.
   * @default inputs and outputs are paired in order
   */
  key?: ((element: In | Out) => unknown) | undefined;
  /**
   * How many inputs the flow works on at once, if it keeps the others in a hidden queue, as `concatMap` does.
   * An input's time then starts when an output makes room for it.
   * @default an input's time starts when the flow takes it
   */
  concurrency?: number | undefined;
  /**
   * The most inputs that wait for their outputs. Beyond that the oldest is not timed, with one warning.
   * @default 100000
   */
  maxPending?: number | undefined;
}

const ELEMENT_RULES: Rules = {
  attributes: ATTRIBUTES_OR_FUNCTION,
  reportTo: { ...A_SINK, expected: `a sink: ${A_SINK.expected}` },
};

/** The options that each kind of monitor allows. */
export const MONITOR_RULES: Record<MeterKind, Rules> = {
  throughput: { ...TRACKER_RULES.throughput, ...ELEMENT_RULES, count: A_WAY_TO_COUNT },
  latency: { ...TRACKER_RULES.latency, ...ELEMENT_RULES, key: A_FUNCTION, concurrency: A_COUNT, maxPending: A_COUNT },
};
