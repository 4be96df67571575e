import { type Clock, UNTIMED } from '../../platform/clock.js';
import type { StageSnapshot } from '../snapshots/snapshot.js';
import { DecayingCounts } from '../statistics/moving-rates.js';
import { RecentPace } from '../statistics/recent-pace.js';
import { type FinishedAt, RecentWindow, slotEndAfter, spreadOverSlots } from '../statistics/recent-window.js';
import { limitPeriods, type RunPeriod } from '../statistics/run-periods.js';
import { endsWithWork, Meter, snapshotTime } from './meter.js';
import {
  type MeterReading,
  type Progress,
  ratePerSecond,
  type ReportReason,
  type ThroughputFigures,
} from './report.js';

/** The totals at the start of a run, a window or a slot of the recent figures. */
export interface Mark {
  readonly at: number;
  readonly received: number;
  readonly processed: number;
  readonly failed: number;
}

/** Counts a stage's items. Runs and windows are differences of the totals, so a passing item only adds to those. */
export class ThroughputMeter extends Meter {
  #received = 0;
  #processed = 0;
  #failed = 0;
  /** The items in flight that nobody is working on. */
  #setAside = 0;
  /** When the last timed item finished. */
  #lastAt = 0;
  /** The clock that `#lastAt` was read from. */
  #clock: Clock | undefined;
  /** The items that have finished since then, with no clock read. */
  #untimed = 0;
  #estimated = false;

  #run: Mark = this.#mark(0);
  #window: Mark = this.#run;
  #runStartEpochMs = 0;
  #endedRunsMs = 0;
  #endedRuns: RunPeriod[] = [];

  readonly #movingRates = new DecayingCounts();
  #pace: RecentPace | undefined;
  #recent: RecentWindow | undefined;
  #slot: Mark = this.#run;
  #slotEndsAt = Infinity;

  get isEmpty(): boolean {
    return this.#received === this.#run.received && this.finishedInRun === 0;
  }

  get countInRun(): number {
    return this.#processed - this.#run.processed;
  }

  get finishedInRun(): number {
    return this.#processed - this.#run.processed + this.#failed - this.#run.failed;
  }

  /** When the run's last work finished. Under `sampleEvery` this may be an estimate. */
  get endedAt(): number {
    return this.#run.at + this.#runElapsedMs();
  }

  protected get slotEndsAt(): number {
    return this.#slotEndsAt;
  }

  /** The counts since the stage was made. `at` is when the last item finished, or `UNTIMED`. */
  totals(): Mark {
    return this.#mark(this.#untimed > 0 ? UNTIMED : this.#lastAt);
  }

  /** A negative number takes items back. */
  receive(items: number): void {
    this.#received += items;
  }

  /** Notes that work on some items in flight has stopped. A negative number says that it goes on. */
  setAside(items: number): void {
    this.#setAside += items;
  }

  /** Counts items that have finished, and reports if that is due. `reading` is `UNTIMED` where the clock was not read. */
  record(processed: number, failed: number, reading: number): void {
    if (failed === 0 && (processed === 0 || !this.isCheckpoint(processed, reading))) {
      this.add(processed, 0, reading);
      return;
    }
    const now = Number.isNaN(reading) ? this.timeline.now() : reading;
    this.openIfIdle(now);
    this.add(processed, failed, now);
    this.checkpoint(processed, now);
  }

  /** As `record`, for items that are known to be no checkpoint. */
  add(processed: number, failed: number, now: number): void {
    if (processed + failed === 0) return;
    if (now >= this.#slotEndsAt) this.#startSlot(now);
    this.#processed += processed;
    this.#failed += failed;
    if (Number.isNaN(now)) {
      this.#untimed += processed + failed;
    } else {
      this.#lastAt = now;
      this.#untimed = 0;
    }
  }

  /** Extends the run to work that finishes no item, such as a stream's last flush. */
  workedUntil(now: number): void {
    if (!this.running) return;
    this.#startSlot(now);
    this.#lastAt = now;
    this.#untimed = 0;
  }

  protected startRun(now: number): void {
    const sameClock = this.#clock === this.timeline.now;
    // Work that a final report left in flight has gone on all along, so this run starts where that one ended.
    const startedAt = sameClock && this.#inFlight() > this.#setAside ? Math.min(this.#lastAt, now) : now;
    if (!sameClock) {
      this.#recent = new RecentWindow(now);
      this.#slot = this.#mark(now);
    }
    this.#startSlot(now);
    this.#run = this.#window = this.#mark(startedAt);
    this.#runStartEpochMs = this.timeline.toWallTime(now) - (now - startedAt);
    this.#lastAt = startedAt;
    this.#clock = this.timeline.now;
    this.#untimed = 0;
    this.#pace = new RecentPace(startedAt);
    this.#movingRates.tick(now, this.#processed, 0, this.settings.sampleEvery > 1);
  }

  protected override tick(now: number, justFinished: number): void {
    this.#movingRates.tick(now, this.#processed, justFinished, this.settings.sampleEvery > 1);
    this.#pace?.mark(now, this.finishedInRun);
  }

  protected read(reason: ReportReason): MeterReading {
    const windowEnd = endsWithWork(reason) ? this.endedAt : this.timeline.now();
    const reading = this.peek(windowEnd);
    this.#window = this.#mark(windowEnd);
    return reason === 'interval' ? { ...reading, sampled: false } : reading;
  }

  /** Reads the run and the window, and changes nothing. */
  peek(windowEnd = this.#lastAt): MeterReading {
    const run = this.#since(this.#run, this.#runElapsedMs());
    const window = this.#since(this.#window, Math.max(0, windowEnd - this.#window.at));
    return {
      figures: { kind: 'throughput', run, window },
      inFlight: this.#inFlight(),
      sampled: this.#untimed > 0,
      progress: this.total ? this.#progress(this.total) : undefined,
    };
  }

  protected endRun(): void {
    const runMs = this.#runElapsedMs();
    this.#endedRuns.push(...this.#runPeriod());
    this.#endedRuns = limitPeriods(this.#endedRuns);
    this.#endedRunsMs += runMs;
    this.#estimated ||= this.#untimed > 0;
    if (this.#untimed > 0) {
      this.#startSlot(this.#run.at + runMs);
      this.#lastAt = this.#run.at + runMs;
    }
    this.#untimed = 0;
  }

  snapshot(): Omit<StageSnapshot, 'name'> {
    const processed = this.#processed;
    const elapsedMs = this.#endedRunsMs + this.#runElapsedMs();
    const now = this.timeline.now();
    return {
      throughput: {
        received: this.#received,
        processed,
        failed: this.#failed,
        inFlight: this.#inFlight(),
        elapsedMs,
        ratePerSecond: ratePerSecond(processed, elapsedMs),
      },
      movingRates: this.#movingRates.rates(snapshotTime(this.#lastAt, now), processed, this.settings.sampleEvery > 1),
      spans: this.periods(),
      recent: this.#readRecent(now),
      ...((this.#estimated || this.#untimed > 0) && { estimated: true }),
    };
  }

  /** When the stage ran, the current run included. */
  periods(): RunPeriod[] {
    return limitPeriods([...this.#endedRuns.map((period): RunPeriod => [...period]), ...this.#runPeriod()]);
  }

  #inFlight(): number {
    return this.#received - this.#processed - this.#failed;
  }

  #readRecent(now: number): StageSnapshot['recent'] {
    const window = this.#clock === this.timeline.now ? this.#recent : undefined;
    if (window === undefined) return { elapsedMs: 0, processed: 0, failed: 0, ratePerSecond: 0 };
    const at = snapshotTime(this.#lastAt, now, window.idleStepMs(now));
    const latest = this.#finishedSinceSlotBegan(Math.min(at, this.endedAt));
    const { elapsedMs, processed, failed } = window.read(at, latest);
    return { elapsedMs, processed, failed, ratePerSecond: ratePerSecond(processed, elapsedMs) };
  }

  /** Items that finished with no clock read are taken to have come evenly, up to `untimedEnd`. */
  #finishedSinceSlotBegan(untimedEnd: number): FinishedAt[] {
    const processed = this.#processed - this.#slot.processed - this.#untimed;
    const timed: FinishedAt = [this.#slot.at, { processed, failed: this.#failed - this.#slot.failed }];
    return [timed, ...spreadOverSlots(this.#untimed, this.#lastAt, untimedEnd)];
  }

  #startSlot(now: number): void {
    for (const [at, finished] of this.#finishedSinceSlotBegan(now)) this.#recent?.add(at, finished);
    this.#slot = this.#mark(now);
    this.#slotEndsAt = slotEndAfter(now);
  }

  #progress(total: number): Progress {
    // Items that fail and are tried again finish twice.
    const done = Math.min(this.finishedInRun, total);
    const leftMs = done < total && this.#pace?.timeFor(total - done, this.endedAt, done);
    return typeof leftMs === 'number' ? { done, total, leftMs } : { done, total };
  }

  #runElapsedMs(): number {
    if (!this.running) return 0;
    const timedMs = Math.max(0, this.#lastAt - this.#run.at);
    if (this.#untimed === 0) return timedMs;
    // Items that finished with no clock read are taken to have kept the run's pace, up to the present.
    const finished = this.finishedInRun;
    const pacedMs = (timedMs * finished) / (finished - this.#untimed);
    return Math.max(timedMs, Math.min(pacedMs, this.timeline.now() - this.#run.at));
  }

  #runPeriod(): RunPeriod[] {
    const runMs = this.#runElapsedMs();
    return runMs > 0 ? [[this.#runStartEpochMs, runMs, runMs]] : [];
  }

  #mark(at: number): Mark {
    return { at, received: this.#received, processed: this.#processed, failed: this.#failed };
  }

  #since(mark: Mark, elapsedMs: number): ThroughputFigures {
    const count = this.#processed - mark.processed;
    return { count, failed: this.#failed - mark.failed, elapsedMs, ratePerSecond: ratePerSecond(count, elapsedMs) };
  }
}
