import type { Clock } from '../../platform/clock.js';
import type { RunSpan, StageSnapshot } from '../snapshots/snapshot.js';
import { DecayingCounts, TICK_MS } from '../statistics/moving-rates.js';
import { limitSpans } from '../statistics/run-spans.js';
import { Meter, nextMultiple } from './meter.js';
import { type MeterReading, ratePerSecond, type ReportReason, type ThroughputFigures } from './report.js';

/** The totals at the start of a run or a window. */
interface Mark {
  readonly at: number;
  readonly received: number;
  readonly processed: number;
  readonly failed: number;
}

/** Counts a stage's items. Runs and windows are differences of the totals, so a passing item only adds to those. */
export class ThroughputMeter extends Meter {
  received = 0;
  #processed = 0;
  #failed = 0;
  /** When the last timed item finished. */
  #lastAt = 0;
  /** The clock that `#lastAt` was read from. */
  #clock: Clock | undefined;
  /** The items that have finished since then, with no clock read. */
  #untimed = 0;
  /** The processed count and the time at which a finished item needs more than counting. */
  #attendAtCount = 0;
  #attendAtTime = 0;
  #nextBatchAt = Infinity;

  #run: Mark = this.#mark(0);
  #window: Mark = this.#run;
  #runStartEpochMs = 0;
  #endedRunsMs = 0;
  #endedRuns: RunSpan[] = [];
  #estimated = false;
  readonly #recent = new DecayingCounts(() => this.settings.sampleEvery > 1);

  get inFlight(): number {
    return this.received - this.#processed - this.#failed;
  }

  /** How many items can be processed, and until when, before one needs more than counting. */
  get room(): number {
    return Math.max(0, this.#attendAtCount - this.#processed - 1);
  }

  get deadline(): number {
    return this.#attendAtTime;
  }

  /** Counts processed items. `now` is NaN where the clock was not read. */
  process(items: number, now: number): void {
    if (this.#processed + items >= this.#attendAtCount || now >= this.#attendAtTime) this.#attend(items, 0, now);
    else this.add(items, now);
  }

  /** Counts processed items that are within the room and the deadline. */
  add(items: number, now: number): void {
    this.#processed += items;
    if (items > 0) this.#stamp(items, now);
  }

  /** Counts failed items. */
  fail(items: number, now: number): void {
    this.#attend(0, items, now);
  }

  startAt(now: number): void {
    const { timeline } = this.stage;
    // Work that a final report left in flight has gone on all along, so this run starts where that one ended.
    const startedAt = this.inFlight > 0 && this.#clock === timeline.now ? Math.min(this.#lastAt, now) : now;
    this.#run = this.#window = this.#mark(startedAt);
    this.#runStartEpochMs = timeline.toWallTime(now) - (now - startedAt);
    this.#lastAt = startedAt;
    this.#clock = timeline.now;
    this.#untimed = 0;
    this.#recent.tick(now, this.#processed, 0);
    this.planBatch();
  }

  snapshot(): Pick<StageSnapshot, 'throughput' | 'movingRates' | 'spans' | 'estimated'> {
    const processed = this.#processed;
    const elapsedMs = this.#endedRunsMs + this.#runElapsedMs();
    // Idle time counts in whole ticks, so that two snapshots taken one after the other are equal.
    const idleMs = Math.max(0, this.stage.timeline.now() - this.#lastAt);
    return {
      throughput: {
        received: this.received,
        processed,
        failed: this.#failed,
        inFlight: this.inFlight,
        elapsedMs,
        ratePerSecond: ratePerSecond(processed, elapsedMs),
      },
      movingRates: this.#recent.rates(this.#lastAt + idleMs - (idleMs % TICK_MS), processed),
      spans: this.spans(),
      ...((this.#estimated || this.#untimed > 0) && { estimated: true }),
    };
  }

  /** When the stage ran, the current run included. */
  spans(): RunSpan[] {
    return limitSpans([...this.#endedRuns.map((span): RunSpan => [...span]), ...this.#runSpan()]);
  }

  protected get empty(): boolean {
    return this.received === this.#run.received && this.#finishedInRun() === 0;
  }

  protected read(reason: ReportReason): MeterReading {
    const runMs = this.#runElapsedMs();
    const endsWithWork = reason === 'batch' || reason === 'final';
    const windowEnd = endsWithWork ? this.#run.at + runMs : this.stage.timeline.now();
    const run = this.#since(this.#run, runMs);
    const window = this.#since(this.#window, Math.max(0, windowEnd - this.#window.at));
    this.#window = this.#mark(windowEnd);
    const sampled = reason !== 'interval' && this.#untimed > 0;
    return { figures: { kind: 'throughput', run, window }, inFlight: this.inFlight, sampled };
  }

  protected endRun(): void {
    const runMs = this.#runElapsedMs();
    this.#endedRuns.push(...this.#runSpan());
    this.#endedRuns = limitSpans(this.#endedRuns);
    this.#endedRunsMs += runMs;
    this.#estimated ||= this.#untimed > 0;
    if (this.#untimed > 0) this.#lastAt = this.#run.at + runMs;
    this.#untimed = this.#attendAtCount = 0;
  }

  protected planBatch(): void {
    const before = this.#run.processed;
    this.#nextBatchAt = before + nextMultiple(this.#processed - before, this.settings.reportBatchSize);
    this.#attendAtCount = this.running && this.#finishedInRun() > 0 ? this.#nextBatchAt : 0;
  }

  #stamp(items: number, now: number): void {
    if (Number.isNaN(now)) {
      this.#untimed += items;
    } else {
      this.#lastAt = now;
      this.#untimed = 0;
    }
  }

  /** Takes a failure, the first item of a run, the end of a batch, or the first item after a tick. */
  #attend(processed: number, failed: number, reading: number): void {
    if (processed + failed === 0) return;
    const now = Number.isNaN(reading) ? this.stage.timeline.now() : reading;
    if (!this.running) {
      this.open();
      this.startAt(now);
    }
    if (this.#finishedInRun() === 0) this.stage.firstFinished();
    this.#processed += processed;
    this.#failed += failed;
    this.#stamp(processed + failed, now);
    if (now >= this.#attendAtTime || this.#attendAtCount === 0) {
      this.#recent.tick(now, this.#processed, processed);
      this.#attendAtTime = now + TICK_MS;
      this.stage.poll();
    }
    const batchEnded = this.#processed >= this.#nextBatchAt;
    this.planBatch();
    if (batchEnded) this.report('batch');
  }

  #finishedInRun(): number {
    return this.#processed - this.#run.processed + this.#failed - this.#run.failed;
  }

  #runElapsedMs(): number {
    if (!this.running) return 0;
    const timedMs = Math.max(0, this.#lastAt - this.#run.at);
    if (this.#untimed === 0) return timedMs;
    // Items that finished with no clock read are taken to have kept the run's pace, up to the present.
    const finished = this.#finishedInRun();
    const pacedMs = (timedMs * finished) / (finished - this.#untimed);
    return Math.max(timedMs, Math.min(pacedMs, this.stage.timeline.now() - this.#run.at));
  }

  #runSpan(): RunSpan[] {
    const runMs = this.#runElapsedMs();
    return runMs > 0 ? [[this.#runStartEpochMs, runMs, runMs]] : [];
  }

  #mark(at: number): Mark {
    return { at, received: this.received, processed: this.#processed, failed: this.#failed };
  }

  #since(mark: Mark, elapsedMs: number): ThroughputFigures {
    const count = this.#processed - mark.processed;
    return { count, failed: this.#failed - mark.failed, elapsedMs, ratePerSecond: ratePerSecond(count, elapsedMs) };
  }
}
