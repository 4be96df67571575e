import { TALLY_SIZE } from '../recording/call-buffer.js';
import type { StageSnapshot } from '../snapshots/snapshot.js';
import { Histogram } from '../statistics/histogram.js';
import { TICK_MS } from '../statistics/moving-rates.js';
import { Meter, nextMultiple } from './meter.js';
import type { MeterReading, ReportReason } from './report.js';

/** Keeps a stage's durations. Each goes to the window's histogram, which a report folds into the run and the total. */
export class LatencyMeter extends Meter {
  readonly #window = new Histogram();
  readonly #run = new Histogram();
  readonly #total = new Histogram();
  #windowStart = 0;
  #lastAt = 0;
  /** The window's count and the time at which a duration needs more than recording. */
  #attendAtCount = 0;
  #attendAtTime = 0;
  #nextBatchAt = Infinity;
  #tallyBuffer: Float64Array | undefined;

  /** How many calls can be recorded, and until when, before one needs more than recording. */
  get room(): number {
    return Math.max(0, this.#attendAtCount - this.#window.count - 1);
  }

  get deadline(): number {
    return this.#attendAtTime;
  }

  /** Where the stage's open tally keeps its durations. */
  get tallyBuffer(): Float64Array {
    return (this.#tallyBuffer ??= new Float64Array(TALLY_SIZE));
  }

  /** Records calls that are within the room and the deadline. The last ended at `now`. */
  addAll(durations: Float64Array, count: number, now: number): void {
    this.#window.recordAll(durations, count);
    this.#lastAt = now;
  }

  /** Records a call that ended at `now`. */
  record(ms: number, now: number): void {
    this.#window.record(ms);
    this.#lastAt = now;
    if (this.#window.count >= this.#attendAtCount || now >= this.#attendAtTime) this.#attend(ms, now);
  }

  startAt(now: number): void {
    this.#windowStart = now;
    this.planBatch();
  }

  snapshot(): Pick<StageSnapshot, 'latency' | 'histogram' | 'estimated'> {
    const all = this.#total.count === 0 ? this.#window : new Histogram().add(this.#total).add(this.#window);
    return {
      latency: all.figures(),
      histogram: all.buckets(),
      ...(this.settings.sampleEvery > 1 && { estimated: true }),
    };
  }

  protected get empty(): boolean {
    return this.#countInRun() === 0;
  }

  protected read(reason: ReportReason): MeterReading {
    const endsWithWork = reason === 'batch' || reason === 'final';
    const windowEnd = endsWithWork ? this.#lastAt : this.stage.timeline.now();
    const elapsedMs = endsWithWork && this.#window.count === 0 ? 0 : Math.max(0, windowEnd - this.#windowStart);
    const window = { ...this.#window.figures(), elapsedMs };
    this.#run.add(this.#window);
    this.#total.add(this.#window);
    this.#window.clear();
    this.startAt(windowEnd);
    const sampled = this.settings.sampleEvery > 1;
    return { figures: { kind: 'latency', run: this.#run.figures(), window }, inFlight: 0, sampled };
  }

  protected endRun(): void {
    this.#run.clear();
    this.#attendAtCount = 0;
  }

  protected planBatch(): void {
    this.#nextBatchAt = nextMultiple(this.#countInRun(), this.settings.reportBatchSize);
    this.#attendAtCount = this.empty ? 0 : this.#nextBatchAt - this.#run.count;
  }

  #countInRun(): number {
    return this.#run.count + this.#window.count;
  }

  /** Takes the first call of a run, the end of a batch, or the first call after a tick. */
  #attend(ms: number, now: number): void {
    if (!this.running) {
      this.open();
      this.#windowStart = now - ms;
    }
    const count = this.#countInRun();
    if (count === 1) this.stage.firstFinished();
    this.#attendAtTime = now + TICK_MS;
    this.stage.poll();
    const batchEnded = count >= (count === 1 ? this.settings.reportBatchSize : this.#nextBatchAt);
    this.planBatch();
    if (batchEnded) this.report('batch');
  }
}
