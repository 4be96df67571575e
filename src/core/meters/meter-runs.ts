import { type CancelTimer, inBackgroundEvery } from '../../platform/background-timer.js';
import { TICK_MS } from '../statistics/moving-rates.js';
import { Sampler, type Sampling } from '../statistics/sampler.js';
import type { Meter } from './meter.js';
import type { Reading, ReportReason } from './report.js';
import { type GivenSettings, type MeterKind, type Settings, withDefaults } from './settings.js';

/** Hears what happens in the runs of a stage's meters. */
export interface RunListener {
  runOpened(): void;
  runClosed(): void;
  firstFinished(): void;
  /** Work has finished: the first of the run, or the first since about a second. */
  ticked(kind: MeterKind): void;
  intervalElapsed(kind: MeterKind): void;
  reported(kind: MeterKind, reading: Reading): void;
}

/**
 * Opens and ends the runs of one meter, and decides when a report is due. Most work only needs counting. The work that
 * needs a look from here is a checkpoint: the first of a run, the last of a batch, and the first after each second.
 */
export class MeterRuns<M extends Meter = Meter> {
  readonly kind: MeterKind;
  readonly meter: M;
  readonly #listener: RunListener;
  #given: GivenSettings;
  #settings: Settings;
  #sampler: Sampler | undefined;
  #running = false;
  /** The run was started by hand, so it has a final report even if no item comes. */
  #startedByHand = false;
  /** The calls that have begun in this run and were not taken back. */
  #calls = 0;
  #hasFinishedWork = false;
  #nextBatchAt = Infinity;
  #nextTickAt = 0;
  #reporting = false;
  #cancelInterval: CancelTimer | undefined;

  constructor(kind: MeterKind, meter: M, listener: RunListener, given: GivenSettings, defaults: GivenSettings) {
    this.kind = kind;
    this.meter = meter;
    this.#listener = listener;
    this.#given = given;
    this.#settings = withDefaults(kind, given, defaults);
  }

  get given(): GivenSettings {
    return this.#given;
  }

  get settings(): Settings {
    return this.#settings;
  }

  get running(): boolean {
    return this.#running;
  }

  /** How much the batch count can rise with no checkpoint. */
  get countUntilCheckpoint(): number {
    return this.#hasFinishedWork ? Math.max(0, this.#nextBatchAt - this.meter.batchCount - 1) : 0;
  }

  /** Work that finishes at this time or later is a checkpoint. */
  get checkpointTime(): number {
    return Math.min(this.#nextTickAt, this.meter.slotEndsAt);
  }

  configure(given: GivenSettings, defaults: GivenSettings): void {
    const { reportIntervalMs } = this.#settings;
    this.#given = given;
    this.#settings = withDefaults(this.kind, given, defaults);
    this.#planBatch();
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
    this.#listener.runOpened();
  }

  startAt(now: number): void {
    this.meter.startRun(now, this.#settings);
    this.#planBatch();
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
    if (--this.#calls <= 0 && this.meter.isEmpty && !this.#startedByHand) this.close();
  }

  /** Whether work that raises the batch count by this much, at this time, must be followed by `checkpoint`. */
  isCheckpoint(count: number, now: number): boolean {
    return count > this.countUntilCheckpoint || now >= this.#nextTickAt;
  }

  /** Looks at work that the meter has just recorded, and reports if a batch has ended. */
  checkpoint(count: number, now: number): void {
    const ticks = !this.#hasFinishedWork || now >= this.#nextTickAt;
    const batchEnded = this.meter.batchCount >= this.#nextBatchAt;
    if (!this.#hasFinishedWork) this.#listener.firstFinished();
    this.#hasFinishedWork = true;
    this.#planBatch();
    if (ticks) {
      this.#nextTickAt = now + TICK_MS;
      this.meter.tick?.(now, count, this.#settings);
    }
    if (batchEnded) this.report('batch');
    if (ticks && this.#running) this.#listener.ticked(this.kind);
  }

  /** Makes a report in the middle of a run. */
  report(reason: Exclude<ReportReason, 'final'>): void {
    // A logger or listener may itself be measured by this stage.
    if (!this.#running || this.#reporting) return;
    this.#reporting = true;
    try {
      this.#listener.reported(this.kind, this.#read(reason));
    } finally {
      this.#reporting = false;
    }
  }

  /** Ends the run with its final report. */
  finish(): void {
    if (!this.#running) return;
    const reading = this.meter.isEmpty && !this.#startedByHand ? undefined : this.#read('final');
    this.close();
    if (reading) this.#listener.reported(this.kind, reading);
  }

  /** Ends the run with no report. */
  close(): void {
    if (!this.#running) return;
    this.meter.endRun();
    this.#running = this.#startedByHand = this.#hasFinishedWork = false;
    this.#restartInterval();
    this.#listener.runClosed();
  }

  #read(reason: ReportReason): Reading {
    return { reason, empty: this.meter.isEmpty, ...this.meter.read(reason, this.#settings) };
  }

  #planBatch(): void {
    const size = this.#settings.reportBatchSize;
    this.#nextBatchAt = (Math.floor(this.meter.batchCount / size) + 1) * size;
  }

  #restartInterval(): void {
    this.#cancelInterval?.();
    this.#cancelInterval = undefined;
    const intervalMs = this.#settings.reportIntervalMs;
    if (!this.#running || intervalMs === undefined) return;
    this.#cancelInterval = inBackgroundEvery(intervalMs, () => {
      this.#listener.intervalElapsed(this.kind);
    });
  }
}
