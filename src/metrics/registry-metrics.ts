import type { MeterProvider } from '@opentelemetry/api';
import type { DurationRecorder, Series } from '../core/meters/series.js';
import type { MeterKind } from '../core/meters/settings.js';
import type { Notice } from '../core/stages/notice.js';
import type { Stage } from '../core/stages/stage.js';
import type { StageTable } from '../core/stages/stage-table.js';
import { DurationExport, type DurationPoint } from './duration-export.js';
import { globalProvider, isNoop, watchGlobalProvider } from './global-provider.js';
import { ItemLedger } from './item-ledger.js';
import { DEFAULT_MAX_SERIES, LabelledSets, type SeriesLimit } from './labelled-sets.js';
import { DEFAULT_BUCKETS } from './metric-definitions.js';
import { ProviderInstruments } from './provider-instruments.js';

/** Warns once of what concerns the whole registry. */
export interface RegistryWarnings {
  faulted(source: string, outcome: string, fault: unknown): void;
  notifyOnce(cause: string, notice: Notice): void;
}

/** Hears of the durations that any producer of the registry collects. */
export type DurationTap = (point: DurationPoint) => void;

/** Exports the labelled stages of one registry, to whichever provider is current. */
export class RegistryMetrics implements SeriesLimit {
  /** Stages with no label go by their names. */
  labelAll = false;
  /** Takes the place of the global provider. */
  provider: MeterProvider | undefined;
  maxSeries = DEFAULT_MAX_SERIES;
  /** When the totals began, as time since 1970. */
  startEpochMs = Date.now();
  readonly #table: StageTable;
  readonly #warnings: RegistryWarnings;
  #ledger = new ItemLedger(this);
  #durations = new LabelledSets<DurationExport>(this);
  /** Until a stage has a label, OpenTelemetry is left alone. */
  #inUse = false;
  #boundProvider: MeterProvider | undefined;
  #instruments: ProviderInstruments | undefined;
  readonly #producers = new Set<DurationTap>();

  constructor(table: StageTable, warnings: RegistryWarnings) {
    this.#table = table;
    this.#warnings = warnings;
  }

  /** Sends a stage's figures where its labels say. */
  route(stage: Stage): void {
    if (stage.throughput) this.#ledger.label(stage, this.#labelOf(stage, 'throughput'));
    if (stage.latency) {
      const label = this.#labelOf(stage, 'latency');
      stage.exportDurations((series) => this.#recorderFor(stage, label, series));
    }
    this.poll();
  }

  /** The same for one new series of a stage. */
  routeSeries(stage: Stage, series: Series): void {
    if (stage.latency) series.exportDurationsTo(this.#recorderFor(stage, this.#labelOf(stage, 'latency'), series));
  }

  /** Keeps the totals of a stage that is leaving. */
  retire(stage: Stage): void {
    if (stage.throughput) this.#ledger.label(stage, undefined);
  }

  /** Binds to the current provider if it has changed. A meter taken from an earlier one would never see it. */
  poll(): void {
    if (!this.#inUse) return;
    this.#guard(() => {
      const provider = this.provider ?? globalProvider();
      if (provider !== this.#boundProvider) this.#bind(provider);
    });
  }

  /** Keeps durations for producers from now on, in place of sending them to the SDK. */
  addProducer(tap: DurationTap): void {
    this.#producers.add(tap);
    for (const each of this.#durations.values()) this.#connect(each);
  }

  /** Shows every producer what is fresh, and then counts it as collected. */
  collectDurations(): DurationPoint[] {
    this.#table.deliverDurations();
    const points = this.#durations.values().flatMap((each) => each.points());
    for (const point of points.filter(({ fresh }) => !fresh.isEmpty)) {
      for (const tap of this.#producers) tap(point);
      point.collected.add(point.fresh);
      point.fresh.clear();
    }
    return points;
  }

  reset(): void {
    this.#ledger = new ItemLedger(this);
    this.#durations = new LabelledSets(this);
    this.startEpochMs = Date.now();
  }

  seriesOverflowed(): void {
    const cause = `a metric would pass ${String(this.maxSeries)} series. Use fewer labels and attributes, or raise maxMetricSeries`;
    const text = `Adding a metric series failed, so further ones are counted under otel.metric.overflow=true: ${cause}`;
    this.#warnings.notifyOnce('series', { type: 'limit', text });
  }

  #labelOf(stage: Stage, kind: MeterKind): string | undefined {
    const label = stage.shared('metricsLabel', kind) ?? (this.labelAll ? (stage.ownerKind ?? stage.name) : undefined);
    if (label !== undefined && !this.#inUse) {
      this.#inUse = true;
      watchGlobalProvider(this);
    }
    return label;
  }

  #recorderFor(stage: Stage, label: string | undefined, series: Series): DurationRecorder | undefined {
    if (label === undefined) return undefined;
    const boundaries = stage.latency?.settings.buckets ?? DEFAULT_BUCKETS;
    const target = this.#durations.get(label, series.attributes, (attributes) =>
      this.#connect(new DurationExport(attributes, boundaries, this.#meterFailed)),
    );
    if (target.boundaries !== boundaries && target.boundaries.join() !== boundaries.join()) {
      stage.warnOnce('buckets', `The label ${label} is already exported with other buckets, and keeps those`);
    }
    return target;
  }

  #bind(provider: MeterProvider): void {
    this.#table.deliverDurations();
    // The provider that is left keeps the totals that it has not collected yet.
    const final = this.#ledger.read();
    this.#instruments?.sources.set(this, () => final);
    this.#boundProvider = provider;
    this.#instruments = undefined;
    this.#guard(() => {
      if (!isNoop(provider)) this.#instruments = ProviderInstruments.of(provider);
      this.#instruments?.sources.set(this, () => this.#ledger.read());
    });
    for (const each of this.#durations.values()) this.#connect(each);
  }

  #connect(target: DurationExport): DurationExport {
    target.instrument = undefined;
    this.#guard(() => {
      if (this.#producers.size === 0) target.instrument = this.#instruments?.histogram(target.boundaries);
    });
    return target;
  }

  #guard(work: () => void): void {
    try {
      work();
    } catch (fault) {
      this.#meterFailed(fault);
    }
  }

  readonly #meterFailed = (fault: unknown): void => {
    this.#warnings.faulted('The OpenTelemetry meter', 'metrics may be missing', fault);
  };
}
