import type { Histogram, MeterProvider } from '@opentelemetry/api';
import type { AttributeSet } from '../core/meters/attributes.js';
import type { DurationRecorder, Series } from '../core/meters/series.js';
import type { MeterKind } from '../core/meters/settings.js';
import type { Notice } from '../core/stages/notice.js';
import type { Stage } from '../core/stages/stage.js';
import type { StageTable } from '../core/stages/stage-table.js';
import { toExported } from './attribute-names.js';
import { DurationTable } from './duration-table.js';
import { globalProvider, isNoop, onGlobalProvider } from './global-provider.js';
import { ItemLedger, type ItemTotals } from './item-ledger.js';
import { DEFAULT_MAX_SERIES, type SeriesLimit } from './limited-series.js';
import { DEFAULT_BUCKETS } from './metric-definitions.js';
import { type CollectionListener, ProducerList } from './producer-list.js';
import { ProviderInstruments } from './provider-instruments.js';
import type { DurationPoint } from './series-durations.js';

const NO_PRODUCER_IN_READER =
  'A metric reader gets no items.duration: createMetricProducer() was called, but this reader has no producer. ' +
  'Put one in the metricProducers of every reader, or create none';

/** Warns once of what concerns the whole registry. */
export interface RegistryWarnings {
  faulted(source: string, outcome: string, fault: unknown): void;
  notifyOnce(cause: string, notice: Notice): void;
}

/** The options of a registry that its metrics depend on. */
export interface MetricsOptions {
  /** Stages with no label go by their names. */
  readonly labelAll: boolean;
  /** Takes the place of the global provider. */
  readonly provider: MeterProvider | undefined;
  readonly maxSeries: number;
}

/** Exports the labelled stages of one registry, to whichever provider is current. */
export class RegistryMetrics {
  readonly #table: StageTable;
  readonly #warnings: RegistryWarnings;
  readonly #producers = new ProducerList();
  #options: MetricsOptions = { labelAll: false, provider: undefined, maxSeries: DEFAULT_MAX_SERIES };
  #ledger: ItemLedger;
  #durations: DurationTable;
  /** Until a stage has a label, OpenTelemetry is left alone. */
  #inUse = false;
  #boundProvider: MeterProvider | undefined;
  #instruments: ProviderInstruments | undefined;

  constructor(table: StageTable, warnings: RegistryWarnings) {
    this.#table = table;
    this.#warnings = warnings;
    this.#ledger = new ItemLedger(this.#limit);
    this.#durations = this.#newDurationTable();
  }

  get options(): MetricsOptions {
    return this.#options;
  }

  /** A new provider takes effect at the next `poll`. */
  configure(changes: Partial<MetricsOptions>): void {
    this.#options = { ...this.#options, ...changes };
    if ('labelAll' in changes) for (const stage of this.#table.stages()) this.route(stage);
  }

  /** Sends a stage's figures where its labels say. */
  route(stage: Stage): void {
    const label = this.#labelOf(stage, 'throughput');
    if (label !== undefined && !this.#inUse) {
      this.#inUse = true;
      onGlobalProvider(this);
    }
    if (stage.throughput) this.#ledger.setLabel(stage, label);
    stage.exportDurations((series) => this.#recorderFor(stage, series));
    this.poll();
  }

  /** The same for one new series of a stage. */
  routeSeries(stage: Stage, series: Series): void {
    series.exportDurationsTo(this.#recorderFor(stage, series));
  }

  /** Keeps the totals of a stage that is leaving. */
  retire(stage: Stage): void {
    if (stage.throughput) this.#ledger.setLabel(stage, undefined);
  }

  /** Binds to the current provider if it has changed. A meter taken from an earlier one would never see it. */
  poll(): void {
    if (!this.#inUse) return;
    this.#guard(() => {
      const provider = this.#options.provider ?? globalProvider();
      if (provider !== this.#boundProvider) this.#bind(provider);
    });
  }

  /** Keeps durations for producers from now on, in place of sending them to the SDK. */
  addProducer(listener: CollectionListener): void {
    this.#producers.add(listener);
    this.#durations.reconnect();
  }

  /** For a producer: every series, with all its durations so far in `collected`. */
  collectDurations(): { points: DurationPoint[]; startEpochMs: number } {
    this.#table.deliverDurations();
    const points = this.#durations.points();
    this.#producers.collect(points);
    return { points, startEpochMs: this.#durations.startEpochMs };
  }

  reset(): void {
    this.#instruments?.removeSource(this.#ledger);
    this.#ledger = new ItemLedger(this.#limit);
    this.#durations = this.#newDurationTable();
    this.#serveProvider(() => this.#collectItems());
  }

  /** A stage that has a label for one kind has it for both. */
  #labelOf(stage: Stage, kind: MeterKind): string | undefined {
    return stage.shared('metricsLabel', kind) ?? (this.#options.labelAll ? (stage.ownerKind ?? stage.name) : undefined);
  }

  /** Also warns of the attribute names of any series that is exported, whether or not its stage has durations. */
  #recorderFor(stage: Stage, series: Series): DurationRecorder | undefined {
    const label = this.#labelOf(stage, 'latency');
    if (label === undefined) return undefined;
    const attributes = exportedAttributesOf(stage, series);
    if (stage.latency === undefined) return undefined;
    const boundaries = stage.latency.settings.buckets ?? DEFAULT_BUCKETS;
    if (this.#durations.hasOtherBoundaries(label, boundaries)) {
      stage.warnOnce('buckets', `The label ${label} is already exported with other buckets, and keeps those`);
    }
    return this.#durations.recorderFor(label, attributes, boundaries);
  }

  #bind(provider: MeterProvider): void {
    this.#table.deliverDurations();
    if (this.#instruments) {
      // The provider that is left keeps the totals that it has not collected yet.
      const final = this.#ledger.read();
      this.#serveProvider(() => final);
    }
    this.#boundProvider = provider;
    this.#instruments = this.#guard(() => (isNoop(provider) ? undefined : ProviderInstruments.of(provider)));
    this.#serveProvider(() => this.#collectItems());
    this.#durations.reconnect();
  }

  #serveProvider(collect: () => ItemTotals): void {
    this.#instruments?.setSource(this.#ledger, { collect, warn: this.#warn, faulted: this.#meterFailed });
  }

  #collectItems(): ItemTotals {
    if (!this.#producers.isEmpty && !this.#durations.isEmpty) {
      this.#producers.expectCollection(() => {
        this.#warn(NO_PRODUCER_IN_READER);
      });
    }
    return this.#ledger.read();
  }

  #newDurationTable(): DurationTable {
    const histogramFor = (boundaries: readonly number[]): Histogram | undefined =>
      this.#producers.isEmpty ? this.#guard(() => this.#instruments?.histogram(boundaries)) : undefined;
    return new DurationTable(this.#limit, { histogramFor, faulted: this.#meterFailed });
  }

  #guard<T>(work: () => T): T | undefined {
    try {
      return work();
    } catch (fault) {
      this.#meterFailed(fault);
      return undefined;
    }
  }

  readonly #limit: SeriesLimit = {
    maxSeries: () => this.#options.maxSeries,
    overflowed: () => {
      const cause = `a metric would pass ${String(this.#options.maxSeries)} series. Use fewer labels and attributes, or raise maxMetricSeries`;
      const text = `Adding a metric series failed, so further ones are counted under otel.metric.overflow=true: ${cause}`;
      this.#warnings.notifyOnce('series', { type: 'limit', text });
    },
  };

  readonly #warn = (text: string): void => {
    this.#warnings.notifyOnce(text, { type: 'problem', text });
  };

  readonly #meterFailed = (fault: unknown): void => {
    this.#warnings.faulted('The OpenTelemetry meter', 'metrics may be missing', fault);
  };
}

function exportedAttributesOf(stage: Stage, series: Series): AttributeSet {
  const { attributes, renamed } = toExported(series.attributes);
  if (renamed.length > 0) {
    const names = renamed.map(({ from, to }) => `${JSON.stringify(from)} is exported as ${JSON.stringify(to)}`);
    const reason = 'In Prometheus that name is invalid, or is the name of another label';
    stage.warnOnce('attribute names', `The attribute ${names.join(', and ')}. ${reason}`);
  }
  return attributes;
}
