import type { MeterProvider } from '@opentelemetry/api';
import type { ReportListener } from '../core/meters/report.js';
import type { LoggerOption } from '../core/meters/settings.js';
import type { Snapshot, StageSnapshot } from '../core/snapshots/snapshot.js';
import { registryTables } from '../core/stages/registry-tables.js';
import { DEFAULT_MAX_STAGES, type StageTable } from '../core/stages/stage-table.js';
import { DEFAULT_MAX_SERIES } from '../metrics/labelled-sets.js';
import { A_LOGGER } from '../options/option-rules.js';
import { type Clock, guardClock, monotonicClock } from '../platform/clock.js';
import { shared } from '../platform/shared-state.js';
import { hasMethods } from '../platform/value-tests.js';
import { checkOptions, checkValue, type Rules } from '../validation/check-options.js';
import { A_COUNT, A_FUNCTION, oneOf } from '../validation/value-rules.js';
import { RegistryOutputs } from './registry-outputs.js';

declare module '../platform/shared-state.js' {
  interface SharedState {
    defaultRegistry?: TrackerRegistry;
    registryClasses?: Set<typeof TrackerRegistry>;
  }
}

/** Options of a registry. In `configure`, one that is left out stays, and one set to `undefined` goes back to its default. */
export interface RegistryOptions {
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
   * `aggregationCardinalityLimit` along with it, or the SDK will lose counts.
   * @default 2000
   */
  maxMetricSeries?: number | undefined;
}

/** The rules of `RegistryOptions`. */
export const REGISTRY_RULES: Rules = {
  logger: A_LOGGER,
  clock: A_FUNCTION,
  metrics: oneOf('all', 'labelled'),
  meterProvider: { expected: 'an OpenTelemetry MeterProvider', accepts: (value) => hasMethods(value, 'getMeter') },
  maxStages: A_COUNT,
  maxMetricSeries: A_COUNT,
};

/** Holds stages, and turns their figures into log lines, reports and metrics. Most programs need only `registry`. */
export class TrackerRegistry {
  constructor(options?: RegistryOptions) {
    registryTables.set(this, new RegistryOutputs().table);
    apply('new TrackerRegistry', outputsOf(this), options);
  }

  /** Changes the options that are given. It may come after classes are defined. A new clock ends the runs under way. */
  configure(options: RegistryOptions): void {
    apply('registry.configure', outputsOf(this), options);
  }

  /** The totals of one stage. A decorated method has a stage from its first call. */
  get(name: string): StageSnapshot | undefined {
    return tableOf(this).get(name)?.snapshot();
  }

  /** The totals of all stages, as plain JSON. Reading changes nothing. */
  snapshot(): Snapshot {
    const stages = tableOf(this).stages();
    return { version: 1, stages: stages.map((stage) => stage.snapshot()) };
  }

  /** Calls a listener with each report of every stage. Gives the function that removes it. */
  onReport(listener: ReportListener): () => void {
    checkValue('registry.onReport', 'the listener', listener, A_FUNCTION);
    const { listeners } = outputsOf(this).reporter;
    // A function of its own, so that a listener that is added twice is removed once for each time.
    const entry: ReportListener = (report) => listener(report);
    listeners.add(entry);
    return (): void => {
      listeners.delete(entry);
    };
  }

  /** Writes the final reports of all stages, innermost first. Totals stay. */
  flush(): void {
    tableOf(this).flush();
  }

  /** Drops all stages and their totals with no report, for tests. Options and listeners stay, and methods go on recording. */
  reset(): void {
    const { table, metrics, reporter } = outputsOf(this);
    table.clear();
    metrics.reset();
    reporter.reset();
  }
}

/** This class as each copy of the package has it, for containers that look a provider up by its class. */
export const registryClasses = (shared.registryClasses ??= new Set()).add(TrackerRegistry);

/** The default registry, which all copies of sinkmeter in a process share. */
export const registry: TrackerRegistry = (shared.defaultRegistry ??= new TrackerRegistry());

/** The stages of a registry. */
export function tableOf(owner: TrackerRegistry = registry): StageTable {
  return registryTables.get(owner)!;
}

/** The logs and metrics of a registry. */
export function outputsOf(owner: TrackerRegistry = registry): RegistryOutputs {
  return tableOf(owner).outputs as RegistryOutputs;
}

/** The options that a registry has now. */
export function optionsOf(owner: TrackerRegistry = registry): RegistryOptions {
  const { table, reporter, metrics } = outputsOf(owner);
  return {
    logger: reporter.logger,
    clock: table.timeline.givenClock,
    metrics: metrics.labelAll ? 'all' : 'labelled',
    meterProvider: metrics.provider,
    maxStages: table.maxStages,
    maxMetricSeries: metrics.maxSeries,
  };
}

function apply(where: string, { table, reporter, metrics }: RegistryOutputs, options: RegistryOptions = {}): void {
  const {
    logger,
    clock,
    metrics: scope,
    meterProvider,
    maxStages,
    maxMetricSeries,
  } = checkOptions(where, options, REGISTRY_RULES);
  if ('logger' in options) reporter.logger = logger;
  if ('maxStages' in options) table.maxStages = maxStages ?? DEFAULT_MAX_STAGES;
  if ('clock' in options && clock !== table.timeline.givenClock) {
    // Readings of two clocks cannot be subtracted.
    table.flush();
    table.timeline.givenClock = clock;
    table.timeline.now = clock
      ? guardClock(clock, (fault) => {
          reporter.faulted('The clock', 'times may be wrong', fault);
        })
      : monotonicClock;
  }
  if ('maxMetricSeries' in options) metrics.maxSeries = maxMetricSeries ?? DEFAULT_MAX_SERIES;
  if ('meterProvider' in options) metrics.provider = meterProvider;
  if ('metrics' in options) {
    metrics.labelAll = scope === 'all';
    for (const stage of table.stages()) metrics.route(stage);
  }
  metrics.poll();
}
