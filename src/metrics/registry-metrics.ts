import type { MeterProvider } from '@opentelemetry/api';
import type { LatencyMeter } from '../core/meters/latency-meter.js';
import type { Meter } from '../core/meters/meter.js';
import type { Stage } from '../core/stages/stage.js';
import type { StageTable } from '../core/stages/stage-table.js';
import { DurationExport, type DurationPoint } from './duration-export.js';
import { globalProvider, isNoop, watchGlobalProvider } from './global-provider.js';
import { ItemLedger } from './item-ledger.js';
import { DEFAULT_MAX_SERIES, LabelledSets, type SeriesLimit } from './labelled-sets.js';
import { DEFAULT_BUCKETS } from './metric-definitions.js';
import { ProviderInstruments } from './provider-instruments.js';

/** Warns once of a fault that concerns the whole registry. */
export type FaultHandler = (source: string, outcome: string, fault: unknown) => void;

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
  readonly #onFault: FaultHandler;
  #ledger = new ItemLedger(this);
  #durations = new LabelledSets<DurationExport>(this);
  /** Until a stage has a label, OpenTelemetry is left alone. */
  #inUse = false;
  #boundProvider: MeterProvider | undefined;
  #instruments: ProviderInstruments | undefined;
  readonly #producers = new Set<DurationTap>();

  constructor(table: StageTable, onFault: FaultHandler) {
    this.#table = table;
    this.#onFault = onFault;
  }

  /** Sends a stage's figures where its labels say. */
  route(stage: Stage): void {
    const { throughput, latency } = stage;
    stage.fold();
    if (throughput) this.#ledger.label(throughput, this.#labelOf(throughput));
    if (latency) this.#routeDurations(latency);
    this.poll();
  }

  /** Keeps the totals of a stage that is leaving. */
  retire(stage: Stage): void {
    if (stage.throughput) this.#ledger.label(stage.throughput, undefined);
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
    this.#table.fold();
    const points = this.#durations.values().flatMap((each) => each.points());
    for (const point of points.filter(({ fresh }) => fresh.count > 0)) {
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
    this.#onFault('Adding a metric series', 'further ones are counted under otel.metric.overflow=true', cause);
  }

  #labelOf(meter: Meter): string | undefined {
    const { stage } = meter;
    const label = stage.shared('metricsLabel', meter) ?? (this.labelAll ? (stage.ownerKind ?? stage.name) : undefined);
    if (label !== undefined && !this.#inUse) {
      this.#inUse = true;
      watchGlobalProvider(this);
    }
    return label;
  }

  #routeDurations(meter: LatencyMeter): void {
    const label = this.#labelOf(meter);
    const boundaries = meter.settings.buckets ?? DEFAULT_BUCKETS;
    for (const series of meter.stage.series.values()) {
      series.recorder = undefined;
      if (label === undefined) continue;
      const target = this.#durations.get(label, series.attributes, (attributes) =>
        this.#connect(new DurationExport(attributes, boundaries, this.#meterFailed)),
      );
      series.recorder = target;
      if (target.boundaries !== boundaries && target.boundaries.join() !== boundaries.join()) {
        meter.stage.warnOnce('buckets', `The label ${label} is already exported with other buckets, and keeps those`);
      }
    }
  }

  #bind(provider: MeterProvider): void {
    this.#table.fold();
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
    this.#onFault('The OpenTelemetry meter', 'metrics may be missing', fault);
  };
}
