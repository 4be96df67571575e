import type { MeterProvider } from '@opentelemetry/api';
import type { MetricAttributes } from '../core/meters/attributes.js';
import type { LoggerOption, TimeUnit } from '../core/meters/settings.js';
import { A_LOGGER, DEFAULTS_RULES } from '../options/option-rules.js';
import type { Clock } from '../platform/clock.js';
import { hasMethods } from '../platform/value-tests.js';
import { checkOptions, type Rules } from '../validation/check-options.js';
import { A_BOOLEAN, A_COUNT, A_FUNCTION, oneOf } from '../validation/value-rules.js';

/** Options for every stage of a registry that does not set them itself. Each means what it does on a stage. */
export interface StageDefaults {
  timeUnit?: TimeUnit | undefined;
  /** Stages that count bytes keep their own batch size. */
  reportBatchSize?: number | undefined;
  reportIntervalMs?: number | undefined;
  slowMs?: number | undefined;
  stallAfterMs?: number | undefined;
  sampleEvery?: number | undefined;
  /** A stage's own attributes replace these. */
  attributes?: MetricAttributes | undefined;
  maxAttributeSets?: number | undefined;
  buckets?: readonly number[] | undefined;
  span?: boolean | undefined;
}

/** Options of a registry. In `configure`, one that is left out stays, and one set to `undefined` goes back to its default. */
export interface RegistryOptions {
  /** Options for every stage, also those that are already running. A stage's own option wins. Replaces earlier defaults. */
  defaults?: StageDefaults | undefined;
  /**
   * With `false`, calls go straight through and nothing is recorded. The environment variable `SINKMETER` wins over
   * this: `off` measures nothing, and `quiet` measures and logs nothing.
   * @default true
   */
  enabled?: boolean | undefined;
  /**
   * Where lines go for stages that have no logger of their own, or `false` for silence.
   * @default tslog, on standard error
   */
  logger?: LoggerOption | undefined;
  /**
   * Gives the time in milliseconds.
   * @default a monotonic clock that follows fake timers
   */
  clock?: Clock | undefined;
  /**
   * `'all'` exports every stage, and labels those with no `metricsLabel` by name.
   * @default 'labelled'
   */
  metrics?: 'all' | 'labelled' | undefined;
  /**
   * Where metrics go.
   * @default the global provider, whenever it is registered
   */
  meterProvider?: MeterProvider | undefined;
  /**
   * The most stages. The figures of further ones go to the stage `sinkmeter.overflow`.
   * @default 10000
   */
  maxStages?: number | undefined;
  /**
   * The most series of each metric. Further ones are counted under `otel.metric.overflow=true`. Raise the SDK's
   * `aggregationCardinalityLimit` along with it, or the SDK will drop the labels of further series.
   * @default 2000
   */
  maxMetricSeries?: number | undefined;
}

/** The rules of `RegistryOptions`. */
export const REGISTRY_RULES: Rules = {
  defaults: {
    expected: 'an object',
    accepts: (value) => Boolean(checkOptions('defaults', value as object, DEFAULTS_RULES)),
  },
  enabled: A_BOOLEAN,
  logger: A_LOGGER,
  clock: A_FUNCTION,
  metrics: oneOf('all', 'labelled'),
  meterProvider: { expected: 'an OpenTelemetry MeterProvider', accepts: (value) => hasMethods(value, 'getMeter') },
  maxStages: A_COUNT,
  maxMetricSeries: A_COUNT,
};
