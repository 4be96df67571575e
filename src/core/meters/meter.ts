import { type CancelTimer, inBackgroundEvery } from '../../platform/background-timer.js';
import type { Stage } from '../stages/stage.js';
import { Sampler } from '../statistics/sampler.js';
import type { MeterReading, Reading, ReportReason } from './report.js';
import type { Settings } from './settings.js';

/** What throughput and latency have in common: runs, and the reports within them. */
export abstract class Meter {
  readonly stage: Stage;
  settings: Settings;
  running = false;
  /** The calls that have begun in this run and were not taken back. */
  arrivals = 0;
  #sampler: Sampler | undefined;
  /** The run was started by hand, so it has a final report even if no item comes. */
  #explicit = false;
  #reporting = false;
  #cancelInterval: CancelTimer | undefined;

  constructor(stage: Stage, settings: Settings) {
    this.stage = stage;
    this.settings = settings;
  }

  /** Whether nothing has happened in this run. */
  protected abstract get empty(): boolean;
  /** Sets the moment at which a run that was just opened starts. */
  abstract startAt(now: number): void;
  /** Reads the run and the window, and starts a new window. */
  protected abstract read(reason: ReportReason): MeterReading;
  /** Adds the run to the totals. */
  protected abstract endRun(): void;
  /** Works out the count at which the next batch report is due. */
  protected abstract planBatch(): void;

  configure(settings: Settings): void {
    const intervalChanged = settings.reportIntervalMs !== this.settings.reportIntervalMs;
    this.settings = settings;
    this.planBatch();
    if (this.running && intervalChanged) this.#restartInterval();
  }

  /** One for all that feed this meter: each of many instances would otherwise have its first call picked. */
  samplerFor(every: number): Sampler {
    if (this.#sampler?.every !== every) this.#sampler = new Sampler(every);
    return this.#sampler;
  }

  /** Opens a run. Call `startAt` next: reading the clock afterwards keeps this work out of the figures. */
  open(): void {
    this.running = true;
    this.arrivals = 0;
    this.#restartInterval();
    this.stage.runOpened();
  }

  /** Starts a run before its first item, unless one is under way. */
  start(): void {
    this.#explicit = true;
    if (this.running) return;
    this.open();
    this.startAt(this.stage.timeline.now());
  }

  /** Makes a report in the middle of a run. */
  report(reason: Exclude<ReportReason, 'final'>): void {
    // A logger or listener may itself be measured by this stage.
    if (!this.running || this.#reporting) return;
    this.stage.fold();
    this.#reporting = true;
    this.stage.publish(this, this.#reading(reason));
    this.#reporting = false;
  }

  /** Ends the run with its final report. */
  finish(): void {
    if (!this.running) return;
    this.stage.fold();
    const reading = this.empty && !this.#explicit ? undefined : this.#reading('final');
    this.close();
    if (reading) this.stage.publish(this, reading);
  }

  /** Takes back a call that turned out not to have started, and the run too if it was opened for that call alone. */
  withdraw(): void {
    this.stage.fold();
    if (--this.arrivals <= 0 && this.empty && !this.#explicit) this.close();
  }

  /** Ends the run with no report. */
  close(): void {
    if (!this.running) return;
    this.stage.fold();
    this.endRun();
    this.running = this.#explicit = false;
    this.#restartInterval();
    this.stage.runClosed();
  }

  #reading(reason: ReportReason): Reading {
    const { empty } = this;
    const slowHeldBack = reason === 'final' && !empty ? this.stage.slowWatch.takeHeldBack() : 0;
    return { reason, empty, slowHeldBack, ...this.read(reason) };
  }

  #restartInterval(): void {
    this.#cancelInterval?.();
    this.#cancelInterval = undefined;
    const intervalMs = this.settings.reportIntervalMs;
    if (!this.running || intervalMs === undefined || this.stage.discarded) return;
    this.#cancelInterval = inBackgroundEvery(intervalMs, () => {
      this.report('interval');
    });
  }
}

/** The first multiple of the batch size above a count. */
export function nextMultiple(count: number, batchSize: number): number {
  return (Math.floor(count / batchSize) + 1) * batchSize;
}
