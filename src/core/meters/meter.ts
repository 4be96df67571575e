import { type CancelTimer, inBackgroundEvery } from '../../platform/background-timer.js';
import type { Timeline } from '../../platform/timeline.js';
import { TICK_MS } from '../statistics/moving-rates.js';
import { Sampler, type Sampling } from '../statistics/sampler.js';
import type { MeterReading, Reading, ReportReason } from './report.js';
import { type GivenSettings, type MeterKind, type Settings, withDefaults } from './settings.js';

/** What a meter needs of its stage. */
export interface MeteredStage {
  readonly timeline: Timeline;
  /** `total` is what the instances in the run were given, added up. */
  readonly sharedRun: { readonly total: number };
  runOpened(): void;
  runClosed(): void;
  firstFinished(): void;
  /** Work has finished: the first of the run, or the first since about a second. */
  ticked(kind: MeterKind): void;
  /** Asks for a report, once the meter has had every call so far. */
  report(kind: MeterKind, reason: 'interval' | 'batch'): void;
  sendReport(kind: MeterKind, reading: Reading): void;
}

/**
 * Keeps one kind of figure for a stage. This base class opens and ends the runs, and decides when a report is due.
 *
 * Most work only needs counting. The work that may make a report due is a checkpoint: the first of a run, the one that
 * reaches a multiple of `reportBatchSize`, and the first after each second.
 */
export abstract class Meter {
  readonly kind: MeterKind;
  protected readonly timeline: Timeline;
  readonly #stage: MeteredStage;
  #given: GivenSettings;
  #settings: Settings;
  #sampler: Sampler | undefined;
  #running = false;
  #startedAt = 0;
  /** The run was started by hand, so it has a final report even if no item comes. */
  #startedByHand = false;
  /** The calls that have begun in this run and were not taken back. */
  #calls = 0;
  #hasFinishedWork = false;
  #nextReportAt = Infinity;
  #nextTickAt = 0;
  #reporting = false;
  /** While reports are held: what has come due in that time. */
  #held: { ticks: boolean; isReportDue: boolean } | undefined;
  #cancelInterval: CancelTimer | undefined;

  constructor(kind: MeterKind, stage: MeteredStage, given: GivenSettings, defaults: GivenSettings) {
    this.kind = kind;
    this.timeline = stage.timeline;
    this.#stage = stage;
    this.#given = given;
    this.#settings = withDefaults(kind, given, defaults);
  }

  /** Nothing has happened in this run. */
  abstract get isEmpty(): boolean;

  /** The count in this run that `reportBatchSize` goes by. */
  abstract get countInRun(): number;

  /** The end of the current slot of the recent figures. Work that ends later must be recorded with its own time. */
  protected abstract get slotEndsAt(): number;

  get given(): GivenSettings {
    return this.#given;
  }

  get settings(): Settings {
    return this.#settings;
  }

  /** How many items the run will have, if that is known. */
  get total(): number | undefined {
    return this.#stage.sharedRun.total || this.#settings.total;
  }

  get running(): boolean {
    return this.#running;
  }

  /** When the run was opened. */
  get startedAt(): number {
    return this.#startedAt;
  }

  /** How much `countInRun` can rise with no checkpoint. */
  get countUntilCheckpoint(): number {
    return this.#hasFinishedWork ? Math.max(0, this.#nextReportAt - this.countInRun - 1) : 0;
  }

  /** Work that finishes at this time or later is a checkpoint. */
  get checkpointTime(): number {
    return Math.min(this.#nextTickAt, this.slotEndsAt);
  }

  configure(given: GivenSettings, defaults: GivenSettings): void {
    const { reportIntervalMs } = this.#settings;
    this.#given = given;
    this.#settings = withDefaults(this.kind, given, defaults);
    this.#planNextReport();
    if (this.#settings.reportIntervalMs !== reportIntervalMs) this.#restartInterval();
  }

  /** One sampler serves all that feed this meter. Otherwise each of many instances would have its first call picked. */
  samplingFor(every: number): Sampling {
    if (every === 1) return true;
    if (this.#sampler?.every !== every) this.#sampler = new Sampler(every);
    return this.#sampler;
  }

  /** Opens a run. Call `startAt` next: reading the clock afterwards keeps this work out of the figures. */
  open(): void {
    this.#running = true;
    this.#calls = 0;
    this.#restartInterval();
    this.#stage.runOpened();
  }

  startAt(now: number): void {
    this.#startedAt = now;
    this.startRun(now);
    this.#planNextReport();
  }

  /** Gives the run a final report even if no item comes. */
  keepEvenIfEmpty(): void {
    this.#startedByHand = true;
  }

  countCalls(calls: number): void {
    this.#calls += calls;
  }

  /** Takes back a call that turned out not to have started, and the run too if it was opened for that call alone. */
  withdrawCall(): void {
    if (--this.#calls <= 0 && this.isEmpty && !this.#startedByHand) this.close();
  }

  /** Makes a report in the middle of a run. */
  report(reason: Exclude<ReportReason, 'final'>): void {
    // A logger or listener may itself be measured by this stage.
    if (!this.#running || this.#reporting) return;
    this.#reporting = true;
    try {
      this.#stage.sendReport(this.kind, this.#reading(reason));
    } finally {
      this.#reporting = false;
    }
  }

  /** Holds reports back while work that ended at one moment is recorded in parts. Gives the function that ends that. */
  holdReports(): () => void {
    if (this.#held !== undefined) return () => undefined;
    const held = (this.#held = { ticks: false, isReportDue: false });
    return (): void => {
      this.#held = undefined;
      this.#announce(held.ticks, held.isReportDue);
    };
  }

  /** Ends the run with its final report. `inFlight` takes the place of the meter's own figure there. */
  finish(inFlight?: number): void {
    if (!this.#running) return;
    const reading = this.isEmpty && !this.#startedByHand ? undefined : this.#reading('final');
    this.close();
    if (reading) this.#stage.sendReport(this.kind, { ...reading, inFlight: inFlight ?? reading.inFlight });
  }

  /** Ends the run with no report. */
  close(): void {
    if (!this.#running) return;
    this.endRun();
    this.#running = this.#startedByHand = this.#hasFinishedWork = false;
    this.#restartInterval();
    this.#stage.runClosed();
  }

  protected abstract startRun(now: number): void;

  /** Called about once a second while work finishes. `justFinished` is what `countInRun` has just risen by. */
  protected tick?(now: number, justFinished: number): void;

  /** Reads the run and the window, and starts a new window. */
  protected abstract read(reason: ReportReason): MeterReading;

  /** Adds the run to the totals. */
  protected abstract endRun(): void;

  /** Work that was in flight at a final report ends in a run of its own. */
  protected openIfIdle(startedAt: number): void {
    if (this.#running) return;
    this.open();
    this.startAt(startedAt);
  }

  /** Whether work that raises `countInRun` by this much, at this time, must be followed by `checkpoint`. */
  protected isCheckpoint(count: number, now: number): boolean {
    return count > this.countUntilCheckpoint || now >= this.#nextTickAt;
  }

  /** Looks at work that has just been recorded, and reports if that is due. */
  protected checkpoint(count: number, now: number): void {
    const ticks = !this.#hasFinishedWork || now >= this.#nextTickAt;
    const isReportDue = this.countInRun >= this.#nextReportAt;
    if (!this.#hasFinishedWork) this.#stage.firstFinished();
    this.#hasFinishedWork = true;
    this.#planNextReport();
    if (ticks) {
      this.#nextTickAt = now + TICK_MS;
      this.tick?.(now, count);
    }
    if (this.#held === undefined) {
      this.#announce(ticks, isReportDue);
    } else {
      this.#held.ticks ||= ticks;
      this.#held.isReportDue ||= isReportDue;
    }
  }

  #announce(ticks: boolean, isReportDue: boolean): void {
    if (isReportDue) this.#stage.report(this.kind, 'batch');
    if (ticks && this.#running) this.#stage.ticked(this.kind);
  }

  #reading(reason: ReportReason): Reading {
    return { reason, empty: this.isEmpty, ...this.read(reason) };
  }

  #planNextReport(): void {
    const size = this.#settings.reportBatchSize;
    this.#nextReportAt = (Math.floor(this.countInRun / size) + 1) * size;
  }

  #restartInterval(): void {
    this.#cancelInterval?.();
    this.#cancelInterval = undefined;
    const intervalMs = this.#settings.reportIntervalMs;
    if (!this.#running || intervalMs === undefined) return;
    this.#cancelInterval = inBackgroundEvery(intervalMs, () => {
      this.#stage.report(this.kind, 'interval');
    });
  }
}

/** The moment that a snapshot describes. Idle time counts in whole steps, so that two snapshots in a row are equal. */
export function snapshotTime(lastFinishAt: number, now: number, stepMs = TICK_MS): number {
  const idleMs = Math.max(0, now - lastFinishAt);
  return lastFinishAt + idleMs - (idleMs % stepMs);
}

/** Whether a report's window ends when the last work finished. Other windows end when they are read. */
export function endsWithWork(reason: ReportReason): boolean {
  return reason === 'batch' || reason === 'final';
}
