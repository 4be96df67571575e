import type { Reading } from '../core/meters/report.js';
import type { Series } from '../core/meters/series.js';
import { type LoggerOption, type MeterKind, NO_SETTINGS } from '../core/meters/settings.js';
import type { CallScope, SpanStarter } from '../core/recording/call-scope.js';
import type { Notice } from '../core/stages/notice.js';
import type { Outputs } from '../core/stages/outputs.js';
import type { Stage } from '../core/stages/stage.js';
import { DEFAULT_MAX_STAGES, StageTable } from '../core/stages/stage-table.js';
import { setFlushAtExit } from '../lifecycle/flush-at-exit.js';
import { DEFAULT_MAX_SERIES } from '../metrics/limited-series.js';
import { RegistryMetrics } from '../metrics/registry-metrics.js';
import { toSettings } from '../options/to-settings.js';
import { Reporter } from '../reporting/reporter.js';
import { CallSpans, currentTraceId } from '../tracing/call-spans.js';
import type { RegistryOptions, StageDefaults } from './registry-options.js';

/** Wires one registry's stages to its logs, its metrics, its spans and the flush at exit. */
export class RegistryOutputs implements Outputs<Stage>, SpanStarter {
  readonly table = new StageTable(this);
  readonly reporter = new Reporter();
  readonly metrics = new RegistryMetrics(this.table, this.reporter);
  readonly #spans = new CallSpans((fault) => {
    this.reporter.faulted('The OpenTelemetry tracer', 'spans may be missing', fault);
  });
  #defaults: StageDefaults | undefined;

  /** The options that the registry has now, as the code gave them. */
  get options(): RegistryOptions {
    const { table, reporter, metrics } = this;
    return {
      defaults: this.#defaults,
      enabled: table.options.enabled,
      logger: reporter.logger,
      clock: table.timeline.givenClock,
      metrics: metrics.options.labelAll ? 'all' : 'labelled',
      meterProvider: metrics.options.provider,
      maxStages: table.options.maxStages,
      maxMetricSeries: metrics.options.maxSeries,
    };
  }

  /** Applies the checked options that are present. One that is undefined goes back to its default. */
  configure(options: RegistryOptions): void {
    const { table, reporter, metrics } = this;
    if ('logger' in options) reporter.useLogger(options.logger);
    if ('maxStages' in options) table.configure({ maxStages: options.maxStages ?? DEFAULT_MAX_STAGES });
    if ('clock' in options && options.clock !== table.timeline.givenClock) {
      // Readings of two clocks cannot be subtracted.
      table.flush();
      table.timeline.use(options.clock, (fault) => {
        reporter.faulted('The clock', 'times may be wrong', fault);
      });
      table.renewProbes();
    }
    if ('maxMetricSeries' in options) metrics.configure({ maxSeries: options.maxMetricSeries ?? DEFAULT_MAX_SERIES });
    if ('meterProvider' in options) metrics.configure({ provider: options.meterProvider });
    if ('metrics' in options) metrics.configure({ labelAll: options.metrics === 'all' });
    if ('defaults' in options) {
      this.#defaults = options.defaults;
      table.configure({ defaults: options.defaults ? toSettings(options.defaults) : NO_SETTINGS });
    }
    if ('enabled' in options) table.configure({ enabled: options.enabled ?? true });
    metrics.poll();
  }

  report(stage: Stage, kind: MeterKind, reading: Reading): void {
    // A meter provider may have been registered since the last look.
    this.metrics.poll();
    this.reporter.report(stage, kind, reading);
  }

  notify(notice: Notice, stage?: Stage, logger?: LoggerOption): void {
    this.reporter.notify(notice.type === 'slow' ? { ...notice, traceId: currentTraceId() } : notice, stage, logger);
  }

  stageChanged(stage: Stage): void {
    this.metrics.route(stage);
  }

  seriesAdded(stage: Stage, series: Series): void {
    this.metrics.routeSeries(stage, series);
  }

  stageRemoved(stage: Stage): void {
    this.metrics.retire(stage);
  }

  runOpened(): void {
    this.reporter.checkEnvironment();
    this.metrics.poll();
  }

  ticked(stage: Stage, kind: MeterKind): void {
    this.metrics.poll();
    if (kind === 'throughput') this.reporter.ticked(stage);
  }

  setUnreported(unreported: boolean): void {
    setFlushAtExit(this.table, unreported);
  }

  startSpan(stageName: string, attributes: object | undefined): CallScope | undefined {
    return this.#spans.start(stageName, attributes);
  }
}
