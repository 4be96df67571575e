import type { MetricAttributes } from '../core/meters/attributes.js';
import type { ReportListener } from '../core/meters/report.js';
import type { LoggerOption, TimeUnit } from '../core/meters/settings.js';
import type { TrackerRegistry } from './tracker-registry.js';

/** Options of every kind of stage. */
export interface StageOptions {
  /**
   * The stage's name. Everything that has the same name adds to the same figures.
   * @default a stage of its own, which leaves the registry when it closes
   */
  name?: string | undefined;
  /**
   * Report each time the processed count crosses a multiple of this.
   * @default 10000 for throughput (100000000 for bytes) unless `reportIntervalMs` is set; none for latency
   */
  reportBatchSize?: number | undefined;
  /** Report on a timer, which never keeps the process alive. The line describes the window since the last report. */
  reportIntervalMs?: number | undefined;
  /** Called with each report. */
  onReport?: ReportListener | undefined;
  /**
   * Where lines go, or `false` for silence.
   * @default the registry's
   */
  logger?: LoggerOption | undefined;
  /** Turns OpenTelemetry metrics on for the stage, with this as `items.type`. */
  metricsLabel?: string | undefined;
  /** Added to the stage's metrics. */
  attributes?: MetricAttributes | undefined;
  /**
   * The most sets of attributes. Further ones are counted under `otel.metric.overflow=true`.
   * @default 200
   */
  maxAttributeSets?: number | undefined;
  /** @default the default registry */
  registry?: TrackerRegistry | undefined;
  /**
   * Read the clock on about one call in this many. Item counts stay exact.
   * @default 1
   */
  sampleEvery?: number | undefined;
  /** Warn once when items are in flight and none has finished for this long, and say when one does again. */
  stallAfterMs?: number | undefined;
}

/** Options of a `ThroughputTracker`. */
export interface ThroughputTrackerOptions extends StageOptions {
  /**
   * The first word of a line.
   * @default 'Processed'
   */
  action?: string | undefined;
  /**
   * What a line calls the items.
   * @default 'items', or 'bytes' where bytes are counted
   */
  itemsName?: string | undefined;
  /**
   * The unit of elapsed time and of the rate. `'auto'` picks the units that read best in each line.
   * @default 'milliseconds'
   */
  timeUnit?: TimeUnit | undefined;
  /** How many items a run will have. Lines gain the percentage done and the time left. */
  total?: number | undefined;
}

/** Options of a `LatencyTracker`. */
export interface LatencyTrackerOptions extends StageOptions {
  /** Warn of a call slower than this, at most once a second. */
  slowMs?: number | undefined;
  /**
   * The boundaries of `items.duration`, in seconds.
   * @default 21 boundaries from 10 µs to 60 s
   */
  buckets?: readonly number[] | undefined;
}

/** Options of whatever sees a call's arguments and result. */
export interface CallOptions<Args extends unknown[], Result, This = unknown> {
  /** Added to the stage's metrics: an object, or a function of the call's arguments. */
  attributes?: MetricAttributes | ((this: This, ...args: Args) => MetricAttributes | undefined) | undefined;
  /** Return true to count a call as failed although it did not throw. */
  isFailure?: ((this: This, result: Result) => boolean) | undefined;
  /** Warn of a call slower than this, at most once a second. Arguments are never logged. */
  slowMs?: number | undefined;
  /**
   * Make each call an OpenTelemetry span, named after the stage. Arguments are never recorded.
   * @default false
   */
  span?: boolean | undefined;
}
