import { type Progress, ratePerSecond, type Reading } from '../meters/report.js';
import type { Histogram } from '../statistics/histogram.js';

/** One instance's part of a stage's current run, for the final report at its disposal. */
export class Tally {
  // Every call of an instance that shares a run touches it, so its fields are not `#private`.
  /** The run that the figures belong to, or undefined once they have been reported. */
  run: object | undefined = undefined;
  /** Absent while the instance is alone in the run, because the stage's own durations are then all its own. */
  durations: Histogram | undefined = undefined;
  processed = 0;
  failed = 0;
  inFlight = 0;
  /** `UNTIMED` for the instance that began the run. */
  private startedAt = NaN;
  /** When the last item finished, or `UNTIMED` if the clock was not read then. */
  private lastAt = NaN;

  /** Starts afresh in a run. Work that the last report left in flight has gone on all along. */
  join(run: object, now: number): void {
    this.run = run;
    this.processed = this.failed = 0;
    this.startedAt = this.lastAt = this.inFlight > 0 && this.lastAt < now ? this.lastAt : now;
  }

  /** A negative number takes items back. */
  receive(items: number): void {
    this.inFlight += items;
  }

  finish(processed: number, failed: number, now: number): void {
    this.processed += processed;
    this.failed += failed;
    this.inFlight -= processed + failed;
    this.lastAt = now;
  }

  /** A final report of the items in some tallies. The run's times stand in for those at which the clock was not read. */
  static readItems(
    tallies: readonly Tally[],
    stageRun: { startedAt: number; endedAt: number },
    total: number | undefined,
  ): Reading {
    const sum = (key: 'processed' | 'failed' | 'inFlight'): number => tallies.reduce((all, each) => all + each[key], 0);
    const [count, failed, inFlight] = [sum('processed'), sum('failed'), sum('inFlight')];
    const sampled = count + failed > 0 && tallies.some(({ lastAt }) => Number.isNaN(lastAt));
    const endedAt = sampled ? stageRun.endedAt : Math.max(...tallies.map(({ lastAt }) => lastAt));
    const startedAt = Math.min(...tallies.map((tally) => tally.startIn(stageRun)));
    const elapsedMs = endedAt > startedAt ? endedAt - startedAt : 0;
    const run = { count, failed, elapsedMs, ratePerSecond: ratePerSecond(count, elapsedMs) };
    const progress: Progress | undefined = total ? { done: Math.min(count + failed, total), total } : undefined;
    const figures = { kind: 'throughput', run, window: { ...run } } as const;
    return { reason: 'final', empty: count + failed + inFlight === 0, figures, inFlight, sampled, progress };
  }

  /** A final report of the instance's durations. */
  readDurations(durations: Histogram, stageRun: { startedAt: number }, now: number, sampled: boolean): Reading {
    const run = durations.figures();
    const window = { ...run, elapsedMs: Math.max(0, now - this.startIn(stageRun)) };
    return { reason: 'final', empty: run.count === 0, figures: { kind: 'latency', run, window }, inFlight: 0, sampled };
  }

  private startIn(stageRun: { startedAt: number }): number {
    return Number.isNaN(this.startedAt) ? stageRun.startedAt : this.startedAt;
  }
}
