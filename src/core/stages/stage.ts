import type { Timeline } from '../../platform/timeline.js';
import { type AttributeSet, OVERFLOW_ATTRIBUTES } from '../meters/attributes.js';
import { LatencyMeter } from '../meters/latency-meter.js';
import type { Meter } from '../meters/meter.js';
import type { Reading, ReportListener } from '../meters/report.js';
import { Series } from '../meters/series.js';
import type { MeterKind, Settings } from '../meters/settings.js';
import { ThroughputMeter } from '../meters/throughput-meter.js';
import type { Tally } from '../recording/call-buffer.js';
import type { StageSnapshot } from '../snapshots/snapshot.js';
import type { Notice } from './outputs.js';
import { SlowWatch } from './slow-watch.js';
import type { StageTable } from './stage-table.js';
import { StallWatch } from './stall-watch.js';

const OVERFLOW_KEY = JSON.stringify(OVERFLOW_ATTRIBUTES);

/** One named entry in a registry, with a meter for each kind of thing measured under that name. */
export class Stage {
  readonly name: string;
  /** For a stage that has no name from the user: the kind of its one owner, which is its name without the number. */
  readonly ownerKind: string | undefined;
  readonly table: StageTable;
  readonly timeline: Timeline;
  throughput: ThroughputMeter | undefined;
  latency: LatencyMeter | undefined;
  readonly series = new Map<string, Series>();
  /** Hear this stage's reports whatever options it is given later. */
  readonly listeners = new Set<ReportListener>();
  readonly stallWatch = new StallWatch(this);
  readonly slowWatch = new SlowWatch(this);
  /** The registry was reset. Calls that were in flight end here unheard. */
  discarded = false;
  /** Orders final reports as the work ended: an inner stage finishes its first call before an outer one does. */
  finishOrder = Infinity;
  /** Calls that are not in the meters yet. Whatever reads or changes those calls `fold` first. */
  tally: Tally | undefined = undefined;
  readonly #warned = new Set<string>();

  constructor(table: StageTable, name: string, ownerKind?: string) {
    this.name = name;
    this.ownerKind = ownerKind;
    this.table = table;
    this.timeline = table.timeline;
  }

  get running(): boolean {
    return this.throughput?.running === true || this.latency?.running === true;
  }

  /** Brings the meters and series up to date. */
  fold(): void {
    this.tally?.fold();
  }

  /**
   * Starts measuring one kind, or applies the settings if they are later than those it has. Settings with no label
   * do not take one away, because the counters would stand still with no sign of it.
   */
  measure(kind: MeterKind, settings: Settings): void {
    const meter = this[kind];
    const [earlier, later] =
      meter && settings.serial <= meter.settings.serial ? [settings, meter.settings] : [meter?.settings, settings];
    const metricsLabel = later.metricsLabel ?? earlier?.metricsLabel;
    if (later === meter?.settings && metricsLabel === later.metricsLabel) return;
    this.fold();
    if (meter) meter.configure({ ...later, metricsLabel });
    else if (kind === 'throughput') this.throughput = new ThroughputMeter(this, settings);
    else this.latency = new LatencyMeter(this, settings);
    this.table.outputs.route(this);
  }

  /** A setting that applies to the whole stage when only one of its meters has it. */
  shared<Key extends 'logger' | 'metricsLabel'>(key: Key, preferred?: Meter): Settings[Key] {
    return preferred?.settings[key] ?? this.throughput?.settings[key] ?? this.latency?.settings[key];
  }

  /** The series for a set of attributes, or the overflow series when there are `limit` others. */
  seriesFor(attributes: AttributeSet, limit: number): Series {
    const key = JSON.stringify(attributes);
    const known = this.series.get(key);
    if (known) return known;
    // The set with no attributes is every probe's fallback, so it is outside the limit.
    if (key === '{}' || this.series.size - Number(this.series.has('{}')) < limit)
      return this.#addSeries(key, attributes);
    this.warnOnce(
      'attribute sets',
      `More than ${String(limit)} sets of attributes: further ones are counted under otel.metric.overflow=true. ` +
        'Use attributes with fewer values, or raise maxAttributeSets',
    );
    return this.series.get(OVERFLOW_KEY) ?? this.#addSeries(OVERFLOW_KEY, OVERFLOW_ATTRIBUTES);
  }

  snapshot(): StageSnapshot {
    this.fold();
    return { name: this.name, ...this.throughput?.snapshot(), ...this.latency?.snapshot() };
  }

  /** Ends the runs with their final reports. */
  finish(): void {
    this.throughput?.finish();
    this.latency?.finish();
  }

  /** Takes the stage out of the registry if it has a single owner, who has closed. Further work brings it back. */
  release(): void {
    if (this.ownerKind !== undefined && !this.running) this.table.remove(this);
  }

  discard(): void {
    this.discarded = true;
    this.throughput?.close();
    this.latency?.close();
    this.stallWatch.stop();
    for (const series of this.series.values()) series.recorder = undefined;
  }

  publish(meter: Meter, reading: Reading): void {
    if (!this.discarded) this.table.outputs.report(meter, reading);
  }

  notify(notice: Notice): void {
    if (!this.discarded) this.table.outputs.notify(notice, this);
  }

  /** Warns the first time that a cause comes up in this stage. */
  warnOnce(cause: string, text: string): void {
    this.#notifyOnce(cause, { type: 'problem', text });
  }

  /** Warns the first time that a piece of the user's code fails, and says what became of the figures. */
  faulted(source: string, outcome: string, fault: unknown): void {
    this.#notifyOnce(source, { type: 'fault', source, outcome, fault });
  }

  runOpened(): void {
    if (!this.discarded) this.table.runOpened(this);
  }

  runClosed(): void {
    if (this.running) return;
    this.finishOrder = Infinity;
    this.table.runClosed(this);
    this.stallWatch.rest();
  }

  firstFinished(): void {
    if (this.finishOrder === Infinity) this.finishOrder = this.table.nextFinishOrder();
  }

  poll(): void {
    this.table.outputs.poll();
  }

  #addSeries(key: string, attributes: AttributeSet): Series {
    const series = new Series(attributes);
    this.series.set(key, series);
    if (!this.discarded) this.table.outputs.route(this);
    return series;
  }

  #notifyOnce(cause: string, notice: Notice): void {
    if (this.#warned.has(cause)) return;
    this.#warned.add(cause);
    this.notify(notice);
  }
}

/** Writes the final reports of some stages, innermost first. */
export function finishStages(stages: Iterable<Stage>): void {
  const ordered = [...stages].sort((a, b) => (a.finishOrder === b.finishOrder ? 0 : a.finishOrder - b.finishOrder));
  for (const stage of ordered) stage.finish();
}
