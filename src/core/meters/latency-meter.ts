import type { Clock } from '../../platform/clock.js';
import type { StageSnapshot } from '../snapshots/snapshot.js';
import { Histogram } from '../statistics/histogram.js';
import { type Finished, RecentWindow, slotEndAfter } from '../statistics/recent-window.js';
import { endsWithWork, Meter, snapshotTime } from './meter.js';
import { type MeterReading, ratePerSecond, type ReportReason } from './report.js';

/**
 * Keeps a stage's durations. Each is recorded once, in `#latest`, and then moves on with the others:
 * to the window and the recent figures, at a report to the run, and at the end of the run to the total.
 */
export class LatencyMeter extends Meter {
  readonly #latest = new Histogram();
  #window = new Histogram();
  #run = new Histogram();
  readonly #endedRuns = new Histogram();
  /** The calls that the durations in `#latest` stand for, and those of them that failed. */
  #latestCalls = 0;
  #latestFailed = 0;
  #wasSampled = false;
  #windowStart = 0;
  #lastAt = 0;
  /** The clock that `#lastAt` was read from. */
  #clock: Clock | undefined;
  #recent: RecentWindow | undefined;
  #slotEndsAt = -Infinity;

  get isEmpty(): boolean {
    return this.countInRun === 0;
  }

  get countInRun(): number {
    return this.#run.count + this.#window.count + this.#latest.count;
  }

  protected get slotEndsAt(): number {
    return this.#slotEndsAt;
  }

  /** Records a call that ended at `now`. It stands for `sampleEvery` calls, unless it is the first, which is always picked. */
  record(ms: number, now: number, failed: boolean, times = 1): void {
    const isCheckpoint = this.isCheckpoint(times, now);
    this.openIfIdle(now - ms);
    const { sampleEvery } = this.settings;
    const calls = this.countInRun + this.#endedRuns.count === 0 ? times : times * sampleEvery;
    this.#wasSampled ||= sampleEvery > 1;
    if (now >= this.#slotEndsAt) {
      this.#passOnLatest(this.#window);
      this.#slotEndsAt = slotEndAfter(now);
    }
    this.#latest.record(ms, times);
    this.#latestCalls += calls;
    if (failed) this.#latestFailed += calls;
    this.#lastAt = now;
    if (isCheckpoint) this.checkpoint(times, now);
  }

  /** Records calls that succeeded and are known to be no checkpoint. The last ended at `now`. */
  recordAll(durations: Float64Array, count: number, now: number): void {
    const { sampleEvery } = this.settings;
    this.#wasSampled ||= sampleEvery > 1;
    this.#latest.recordAll(durations, count);
    this.#latestCalls += count * sampleEvery;
    this.#lastAt = now;
  }

  /** A copy of the durations of the run so far. */
  durationsOfRun(): Histogram {
    return new Histogram().add(this.#run).add(this.#window).add(this.#latest);
  }

  protected startRun(now: number): void {
    if (this.#clock !== this.timeline.now) {
      this.#clock = this.timeline.now;
      this.#recent = new RecentWindow(now);
      this.#slotEndsAt = -Infinity;
      this.#lastAt = now;
    }
    this.#windowStart = now;
  }

  protected read(reason: ReportReason): MeterReading {
    const inWindow = this.#window.count > 0 ? this.#window.add(this.#latest) : this.#latest;
    const windowEnd = endsWithWork(reason) ? this.#lastAt : this.timeline.now();
    const elapsedMs = endsWithWork(reason) && inWindow.count === 0 ? 0 : Math.max(0, windowEnd - this.#windowStart);
    const window = { ...inWindow.figures(), elapsedMs };
    this.#run.add(inWindow);
    this.#passOnLatest(undefined);
    this.#window = new Histogram();
    this.#windowStart = windowEnd;
    const figures = { kind: 'latency', run: this.#run.figures(), window } as const;
    return { figures, inFlight: 0, sampled: this.settings.sampleEvery > 1 };
  }

  protected endRun(): void {
    this.#passOnLatest(this.#endedRuns.add(this.#run).add(this.#window));
    this.#run = new Histogram();
    this.#window = new Histogram();
  }

  /** The recent counts are of calls, for a stage that counts no items. */
  snapshot(): Omit<StageSnapshot, 'name'> {
    const all = new Histogram().add(this.#endedRuns).add(this.#run).add(this.#window).add(this.#latest);
    const now = this.timeline.now();
    const window = (this.#clock === this.timeline.now ? this.#recent : undefined) ?? new RecentWindow(now);
    const at = snapshotTime(this.#lastAt, now, window.idleStepMs(now));
    const { elapsedMs, processed, failed, durations } = window.read(at, [[this.#lastAt, this.#finishedInLatest()]]);
    return {
      latency: all.figures(),
      histogram: all.buckets(),
      recent: {
        elapsedMs,
        processed,
        failed,
        ratePerSecond: ratePerSecond(processed, elapsedMs),
        latency: durations.figures(),
        histogram: durations.buckets(),
      },
      ...((this.settings.sampleEvery > 1 || this.#wasSampled) && { estimated: true }),
    };
  }

  #finishedInLatest(): Finished {
    const failed = this.#latestFailed;
    return { processed: this.#latestCalls - failed, failed, durations: this.#latest };
  }

  /** Empties `#latest` into the recent figures, and into another histogram if one is given. */
  #passOnLatest(to: Histogram | undefined): void {
    to?.add(this.#latest);
    this.#recent?.add(this.#lastAt, this.#finishedInLatest());
    this.#latest.clear();
    this.#latestCalls = this.#latestFailed = 0;
  }
}
