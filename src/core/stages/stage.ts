import type { Timeline } from '../../platform/timeline.js';
import { SharedRun } from '../instances/shared-run.js';
import type { AttributeSet } from '../meters/attributes.js';
import { LatencyMeter } from '../meters/latency-meter.js';
import type { Meter, MeteredStage } from '../meters/meter.js';
import type { Progress, Reading, ReportListener, ReportReason } from '../meters/report.js';
import type { DurationRecorder, Series } from '../meters/series.js';
import { SeriesTable } from '../meters/series-table.js';
import {
  type GivenSettings,
  type LoggerOption,
  METER_KINDS,
  type MeterKind,
  NO_SETTINGS,
  type Settings,
} from '../meters/settings.js';
import { ThroughputMeter } from '../meters/throughput-meter.js';
import type { StageSnapshot } from '../snapshots/snapshot.js';
import type { RunPeriod } from '../statistics/run-periods.js';
import { DelayWarnings } from './delay-warnings.js';
import { lostRejection, type Notice } from './notice.js';
import type { Outputs } from './outputs.js';
import { UnfollowedCalls, type UnfollowedMark } from './unfollowed-calls.js';

const NOT_FINISHED = Number.MAX_SAFE_INTEGER;

const AFTER_OVERFLOW = 'The stack overflowed during a call, so the counts of this stage may be off';

/** What a stage needs of the table that it is in. */
export interface StageHost {
  readonly outputs: Outputs<Stage>;
  readonly timeline: Timeline;
  readonly defaults: GivenSettings;
  readonly enabled: boolean;
  /** Present while a profile is running. */
  readonly tracer: object | undefined;
  /** Says whether a stage has anything for a final report. */
  setUnreported(stage: Stage, unreported: boolean): void;
  /** Gives a number that is higher at each call. */
  nextFinishOrder(): number;
  remove(stage: Stage): void;
}

/** One named entry in a registry, with a meter for each kind of thing measured under that name. */
export class Stage implements MeteredStage {
  readonly name: string;
  /** For a stage that has no name from the user: the kind of its one owner, which is its name without the number. */
  readonly ownerKind: string | undefined;
  readonly table: StageHost;
  readonly timeline: Timeline;
  /** Set where there may be no room to call a function. The stage warns of it when it is next read. */
  stackOverflowed = false;
  /** The items that wait for a batch, and have not been warned of. Queues add and take them, and a warning takes them too. */
  unwritten = 0;
  /** The instances in the current run. Only the stage writes this. */
  sharedRun = new SharedRun();
  readonly #series: SeriesTable;
  #throughput: ThroughputMeter | undefined;
  #latency: LatencyMeter | undefined;
  /** Holds the calls that the meters have not had yet. */
  #buffer: { drain(): void } | undefined;
  #listeners: Set<ReportListener> | undefined;
  #delays: DelayWarnings | undefined;
  #unfollowed: UnfollowedCalls | undefined;
  #warnedCauses: Set<string> | undefined;
  #discarded = false;
  #finishOrder = NOT_FINISHED;

  constructor(table: StageHost, name: string, ownerKind?: string) {
    this.name = name;
    this.ownerKind = ownerKind;
    this.table = table;
    this.timeline = table.timeline;
    this.#series = new SeriesTable({
      seriesAdded: (series) => {
        if (!this.#discarded) table.outputs.seriesAdded(this, series);
      },
      seriesOverflowed: (limit) => {
        const text = `More than ${String(limit)} sets of attributes: further ones are counted under otel.metric.overflow=true. `;
        this.warnOnce('attribute sets', `${text}Use attributes with fewer values, or raise maxAttributeSets`, 'limit');
      },
    });
  }

  /** The meter of items, if the stage counts them. Its figures are up to date only after `catchUp`. */
  get throughput(): ThroughputMeter | undefined {
    return this.#throughput;
  }

  /** The same for durations. */
  get latency(): LatencyMeter | undefined {
    return this.#latency;
  }

  get running(): boolean {
    return this.#throughput?.running === true || this.#latency?.running === true;
  }

  /** The stage is in no registry, after a reset or while measuring is off. Nobody hears what happens in it. */
  get discarded(): boolean {
    return this.#discarded;
  }

  /** Orders final reports as the work ended: an inner stage finishes its first call before an outer one does. */
  get finishOrder(): number {
    return this.#finishOrder;
  }

  /** Whether there is anything for a final report, or for a warning at exit. */
  get unreported(): boolean {
    return this.running || this.unwritten > 0 || (this.#unfollowed?.count ?? 0) > 0;
  }

  /** Hear this stage's reports whatever options it is given later. */
  get listeners(): Set<ReportListener> {
    return (this.#listeners ??= new Set());
  }

  get delays(): DelayWarnings {
    return (this.#delays ??= new DelayWarnings(this));
  }

  /**
   * Starts measuring one kind, or applies the settings if they were written later than those it has. Once a stage has
   * a `metricsLabel` it keeps it, because its metrics would otherwise stand still with no sign of why.
   */
  measure(kind: MeterKind, settings: GivenSettings): void {
    const current = this[kind]?.given;
    const [earlier, later] = current && settings.serial <= current.serial ? [settings, current] : [current, settings];
    const metricsLabel = later.metricsLabel ?? earlier?.metricsLabel;
    const labelled = metricsLabel === later.metricsLabel ? later : { ...later, metricsLabel };
    if (labelled === current) return;
    const { defaults } = this.table;
    if (current) this.#current(kind)?.configure(labelled, defaults);
    else if (kind === 'latency') this.#latency = new LatencyMeter(kind, this, labelled, defaults);
    else this.#throughput = new ThroughputMeter(kind, this, labelled, defaults);
    if (!this.#discarded) this.table.outputs.stageChanged(this);
  }

  /** Takes up a change in the registry's defaults. */
  applyDefaults(): void {
    for (const kind of METER_KINDS) {
      const meter = this.#current(kind);
      meter?.configure(meter.given, this.table.defaults);
    }
    this.table.outputs.stageChanged(this);
  }

  /** A setting that applies to the whole stage when only one of its meters has it. */
  shared<Key extends 'logger' | 'metricsLabel'>(key: Key, preferred: MeterKind = 'throughput'): Settings[Key] {
    return this[preferred]?.settings[key] ?? this.throughput?.settings[key] ?? this.latency?.settings[key];
  }

  /** The series for a set of attributes, or the overflow series when there are `limit` others. */
  seriesFor(attributes: AttributeSet, limit: number): Series {
    return this.#series.forSet(attributes, limit);
  }

  /** Lets a buffer hold calls for this stage, in place of any other. */
  useBuffer(buffer: { drain(): void }): void {
    this.catchUp();
    this.#buffer = buffer;
  }

  /** Takes in the calls that wait in the buffer. Every method here that reads or changes figures does this first. */
  catchUp(): void {
    // Forgotten last, so that a stack overflow here cannot leave an open buffer that nothing drains.
    this.#buffer?.drain();
    this.#buffer = undefined;
  }

  /** Notes that calls from the buffer have finished, the last of them at this time. */
  progressed(at: number): void {
    this.#delays?.progressed(at);
  }

  /** The totals for each set of attributes. Their recorders have had every duration so far. */
  readSeries(): Series[] {
    this.catchUp();
    this.#warnOfOverflow();
    return this.#series.all();
  }

  /** Chooses where the durations of each series go from now on. */
  exportDurations(recorderFor: (series: Series) => DurationRecorder | undefined): void {
    for (const series of this.readSeries()) series.exportDurationsTo(recorderFor(series));
  }

  /** When the stage counted items, the current run included. */
  readPeriods(): RunPeriod[] {
    this.catchUp();
    return this.#throughput?.periods() ?? [];
  }

  snapshot(): StageSnapshot {
    this.catchUp();
    this.#warnOfOverflow();
    const { recent: items, ...counted } = this.#throughput?.snapshot() ?? {};
    const { recent: calls, ...timed } = this.#latency?.snapshot() ?? {};
    const recent = items ? { ...calls, ...items } : calls;
    return { name: this.name, ...counted, ...timed, ...(recent && { recent }) };
  }

  /** The throughput of the run under way, read without starting a new window. */
  peek(): Reading | undefined {
    this.catchUp();
    const meter = this.#throughput;
    return meter?.running === true ? { reason: 'manual', empty: meter.isEmpty, ...meter.peek() } : undefined;
  }

  /** How far the run under way is, if the stage has a `total`. */
  progress(): Progress | undefined {
    return this.peek()?.progress;
  }

  /** Starts a run before its first item, unless one is under way. It has a final report even if no item comes. */
  startRun(kind: MeterKind): void {
    const meter = this.#current(kind);
    meter?.keepEvenIfEmpty();
    if (meter?.running !== false) return;
    meter.open();
    meter.startAt(this.timeline.now());
  }

  /** Reports the run so far, if one is under way. */
  report(kind: MeterKind, reason: Exclude<ReportReason, 'final'> = 'manual'): void {
    this.#current(kind)?.report(reason);
  }

  /** Ends one meter's run with its final report. */
  finishRun(kind: MeterKind): void {
    this.#current(kind)?.finish();
  }

  /** Ends the runs with their final reports. Give `inFlight` if some of the stage's items in flight are not the run's. */
  finish(inFlight?: number): void {
    this.#warnOfOverflow();
    // Calls that were not followed need a final report even where nothing else has happened.
    if ((this.#unfollowed?.count ?? 0) > 0) this.startRun(this.throughput ? 'throughput' : 'latency');
    this.#current('throughput')?.finish(inFlight);
    this.finishRun('latency');
    if (!this.unreported) this.table.setUnreported(this, false);
  }

  /** Ends the runs with no report. */
  closeRuns(): void {
    for (const kind of METER_KINDS) this.#current(kind)?.close();
  }

  /** Takes the stage out of the registry if it has a single owner, who has closed. Further work brings it back. */
  release(): void {
    if (this.ownerKind !== undefined && !this.running) this.table.remove(this);
  }

  discard(): void {
    this.#discarded = true;
    for (const kind of METER_KINDS) {
      const meter = this.#current(kind);
      meter?.close();
      // A call that is still in flight opens a run when it ends, and that must start no timer.
      meter?.configure({ ...meter.given, reportIntervalMs: undefined }, NO_SETTINGS);
    }
    this.#delays?.stop();
    this.exportDurations(() => undefined);
  }

  /** Marks a call whose work goes on out of sight. `advice` is the warning, which says what to do about it. */
  markUnfollowed(advice: string): UnfollowedMark {
    this.#unfollowed ??= new UnfollowedCalls((text) => {
      this.warnOnce(text, text);
    });
    return this.#unfollowed.mark(advice);
  }

  /** `logger` takes the place of the stage's own. */
  notify(notice: Notice, logger?: LoggerOption): void {
    if (this.#isHeard()) this.table.outputs.notify(notice, this, logger);
  }

  /** Warns the first time that a cause comes up in this stage. */
  warnOnce(cause: string, text: string, type: 'problem' | 'limit' = 'problem'): void {
    if (this.#isFirst(cause)) this.notify({ type, text });
  }

  /** Warns the first time that a piece of the user's code fails, and says what became of the figures. */
  faulted(source: string, outcome: string, fault: unknown): void {
    if (this.#isFirst(source)) this.notify({ type: 'fault', source, outcome, fault });
  }

  /** Warns of some items that still wait for a batch. */
  warnOfUnwritten(items: number): void {
    if (items <= 0) return;
    this.unwritten -= items;
    if (!this.unreported) this.table.setUnreported(this, false);
    this.notify({ type: 'unwritten', items, itemsName: this.#throughput?.settings.itemsName ?? 'items' });
  }

  /** Warns of the first rejection that measuring may have kept from being unhandled. It does so with measuring off too. */
  logRejection(error: unknown): void {
    if (this.#isFirst('rejection')) this.table.outputs.notify(lostRejection(error), this);
  }

  runOpened(): void {
    if (this.#discarded) return;
    this.table.setUnreported(this, true);
    this.table.outputs.runOpened();
  }

  runClosed(): void {
    this.sharedRun.updateSoleTally(this);
    this.sharedRun = new SharedRun();
    if (this.running) return;
    this.#finishOrder = NOT_FINISHED;
    this.#delays?.stopIfIdle();
    if (!this.unreported) this.table.setUnreported(this, false);
  }

  firstFinished(): void {
    if (this.#finishOrder === NOT_FINISHED) this.#finishOrder = this.table.nextFinishOrder();
  }

  ticked(kind: MeterKind): void {
    if (this.#isHeard()) this.table.outputs.ticked(this, kind);
  }

  sendReport(kind: MeterKind, reading: Reading): void {
    if (!this.#isHeard()) return;
    this.table.outputs.report(this, kind, reading.reason === 'final' ? this.#addSuppressedCounts(reading) : reading);
  }

  #current(kind: MeterKind): Meter | undefined {
    this.catchUp();
    return this[kind];
  }

  #warnOfOverflow(): void {
    if (this.stackOverflowed) this.warnOnce('stack overflow', AFTER_OVERFLOW);
  }

  #isHeard(): boolean {
    return !this.#discarded && this.table.enabled;
  }

  /** Adds to a final report the calls that no warning has mentioned. */
  #addSuppressedCounts(reading: Reading): Reading {
    const notFollowed = this.#unfollowed?.take();
    if (!this.unreported) this.table.setUnreported(this, false);
    return { ...reading, notFollowed, slowSuppressed: reading.empty ? 0 : this.#delays?.takeSlowSuppressed() };
  }

  #isFirst(cause: string): boolean {
    const warned = (this.#warnedCauses ??= new Set());
    return !warned.has(cause) && warned.add(cause).has(cause);
  }
}

/** Some stages in the order of their final reports, which is innermost first. */
export function inFinishOrder(stages: Iterable<Stage>): Stage[] {
  return [...stages].sort((a, b) => a.finishOrder - b.finishOrder);
}
