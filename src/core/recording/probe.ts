import { type Clock, UNTIMED } from '../../platform/clock.js';
import type { Tallies } from '../instances/tallies.js';
import { OTHER_ERROR } from '../meters/error-type.js';
import { METER_KINDS } from '../meters/settings.js';
import type { DelayLimits } from '../stages/delay-warnings.js';
import { generation } from '../stages/generation.js';
import type { Stage } from '../stages/stage.js';
import type { StageTable } from '../stages/stage-table.js';
import { isPicked, type Sampling } from '../statistics/sampler.js';
import { CallBuffer } from './call-buffer.js';
import { CallOptions, type CallSeries } from './call-options.js';
import type { ByKind, Target } from './target.js';
import type { Trace } from './tracer.js';

/** Work that has begun on a probe. */
export interface Work {
  readonly series: CallSeries;
  /** Those of the instance that the work belongs to, if it has final reports of its own. */
  readonly tallies?: Tallies | undefined;
  /** What `begin` gave, or `UNTIMED`. */
  readonly startedAt: number;
}

/**
 * Feeds the stages of one place in the user's code, with one pair of clock reads for both meters and the warnings.
 * It is the only way into a stage. Calls wait in its buffer whenever the stage allows that.
 *
 * - A quick call uses `begin` and `succeed`, and a `Call` or a monitor's element `begin` and `end`.
 * - A tracker, which has no call to time, uses `receive` and `end`, or `recordDuration`.
 * - An item that is done as it arrives, such as a generator's value, uses `pass`.
 *
 * For `stallAfterMs`, work with no items counts as one, because it can stall too.
 *
 * `begin` and `succeed` run for every call, so they are written by the rules in `CallBuffer`.
 */
export class Probe {
  /** The stage that warnings and profiles name: the one that counts items, if there are two. */
  readonly stage: Stage;
  readonly table: StageTable;
  /** The stage for each kind. It is absent where that kind is not measured, or its registry is switched off. */
  readonly throughput: Stage | undefined;
  readonly latency: Stage | undefined;
  readonly options: CallOptions;
  readonly trace: Trace | undefined;
  /** The clock that calls are timed by. It stays, so that a call ends by the clock that it began by. */
  readonly clock: Clock;
  /** It is closed by any change in the registry, so while it is open the probe is current. */
  readonly buffer: CallBuffer;
  private readonly generation = generation.current;
  private readonly limits: DelayLimits | undefined;
  private readonly attributesVary: boolean;
  /** The calls to time. */
  private readonly starts: Sampling;
  /** Of the other calls, those at whose end throughput wants a reading. */
  private readonly ends: Sampling;
  /** Of the timed calls, those that latency records. That is all of them, unless a profile or `slowMs` times more. */
  private readonly recorded: Sampling;
  /** Which items to read the clock for, where there is no call to time, as with the values of a generator. */
  private readonly itemSampling: Sampling;

  constructor(targets: ByKind<Target>, stages: ByKind<Stage>) {
    const [throughput, latency] = METER_KINDS.map((kind) =>
      stages[kind]?.discarded === false ? stages[kind] : undefined,
    );
    const mainKind = throughput || (!latency && stages.throughput) ? 'throughput' : 'latency';
    const [stage, target] = [stages[mainKind], targets[mainKind]];
    if (stage === undefined || target === undefined) throw new TypeError('A probe needs a stage');
    const options = new CallOptions(stage, targets, { throughput, latency });
    const meters = { throughput: throughput?.throughput, latency: latency?.latency };
    this.stage = stage;
    this.table = target.table;
    this.throughput = throughput;
    this.latency = latency;
    this.options = options;
    this.clock = (latency ?? stage).timeline.now;
    this.limits = options.limits;
    this.attributesVary = options.attributesVary;
    this.trace = this.enabled ? this.table.tracer?.follow(this) : undefined;

    const itemsEvery = options.throughput?.sampleEvery ?? Infinity;
    const callsEvery = options.latency?.sampleEvery ?? Infinity;
    const sampledCalls = meters.latency?.samplingFor(callsEvery) ?? false;
    const timesAll = this.trace !== undefined || (options.limits?.slowMs ?? Infinity) < Infinity;
    // A stall is timed from the last item to finish, whichever that turns out to be.
    const readsAllEnds = (options.limits?.stallAfterMs ?? Infinity) < Infinity;
    this.itemSampling = readsAllEnds || (meters.throughput?.samplingFor(itemsEvery) ?? false);
    this.starts = timesAll || sampledCalls;
    this.ends = (readsAllEnds || itemsEvery < callsEvery) && this.itemSampling;
    this.recorded = timesAll ? sampledCalls : true;
    const timing = {
      clock: this.clock,
      starts: this.starts,
      ends: this.ends,
      endAtCheckpoint: this.endAtCheckpoint.bind(this),
    };
    this.buffer = new CallBuffer(stage, meters, options.attributesVary ? undefined : options.fixedSeries, timing);
  }

  /** Whether the probe was made since the last change in any registry. */
  get isCurrent(): boolean {
    return this.generation === generation.current;
  }

  /** Whether anything is recorded. */
  get enabled(): boolean {
    return this.throughput !== undefined || this.latency !== undefined;
  }

  /** Counts a call's items as received. Gives its start time, or `UNTIMED`. */
  begin(items: number, series: CallSeries, tallies?: Tallies): number {
    if (tallies !== undefined) this.tallyReceived(tallies, items);
    if (!this.buffer.isOpen) return this.beginUnbuffered(items, series);
    let startedAt = NaN;
    if (isPicked(this.starts)) startedAt = this.clock();
    this.buffer.receive(items);
    if (this.attributesVary) series.items?.receive(items);
    return startedAt;
  }

  /** Ends a call whose items were all processed, and which had no `beginStallWait`. */
  succeed(items: number, series: CallSeries, tallies: Tallies | undefined, startedAt: number): void {
    this.finish(items, 0, 0, series, tallies, startedAt, undefined, undefined);
  }

  /**
   * Ends any work, and the wait for it. Of its items, `failed` have failed, and the rest are processed.
   *
   * @param errorType is given if the call itself failed.
   * @param endedAt is given if the clock has just been read.
   */
  end(work: Work, items: number, failed = 0, errorType?: string, endedAt?: number): void {
    this.finish(items - failed, failed, items || 1, work.series, work.tallies, work.startedAt, errorType, endedAt);
  }

  /** After `end`, records the same duration again for each further item of the work. */
  repeatDuration(
    { series, tallies, startedAt }: Work,
    times: number,
    errorType: string | undefined,
    now: number,
  ): void {
    const { latency } = this;
    if (latency === undefined || Number.isNaN(startedAt) || !isPicked(this.recorded)) return;
    const ms = Math.max(0, now - startedAt);
    tallies?.in(latency)?.durations?.record(ms, times);
    latency.catchUp();
    const recorder = series.duration?.recorder;
    if (recorder !== undefined) for (let left = times; left > 0; left--) recorder.record(ms, errorType);
    latency.latency?.record(ms, this.readingFor(latency, now), errorType !== undefined, times);
  }

  /** See `Meter.holdReports`. Gives the functions that end the hold. */
  holdReports(): (() => void)[] {
    return METER_KINDS.flatMap((kind) => this[kind]?.[kind]?.holdReports() ?? []);
  }

  /** Begins work that is not timed, and the wait for it. */
  receive(items: number, series: CallSeries, tallies?: Tallies): void {
    if (tallies !== undefined) this.tallyReceived(tallies, items);
    this.beginRuns();
    this.countReceived(items, series);
    this.beginStallWait(items || 1);
  }

  /** Counts items that are received and processed in one moment, with no call to time. */
  pass(items: number, series: CallSeries, tallies?: Tallies): void {
    if (tallies !== undefined) this.tallyReceived(tallies, items);
    if (!this.buffer.isOpen) {
      if (!this.isCurrent && !this.table.enabled) return;
      this.beginRuns();
    }
    this.countReceived(items, series);
    let now = NaN;
    if (isPicked(this.itemSampling)) now = this.clock();
    if (this.throughput !== undefined) tallies?.in(this.throughput)?.finish(items, 0, now);
    // A buffer keeps one time for both meters. These items would move that of the last duration, which they do not have.
    if (this.latency !== undefined || !this.buffer.tryToEnd(items, NaN, now)) {
      this.recordUnbuffered(items, 0, series, NaN, now, undefined);
    } else if (this.attributesVary) {
      series.items?.process(items);
    }
  }

  /** Records a duration that was measured elsewhere. */
  recordDuration(ms: number): void {
    if (isPicked(this.starts) && isPicked(this.recorded))
      this.recordUnbuffered(0, 0, this.options.fixedSeries, ms, this.clock(), undefined);
    if (this.limits !== undefined) this.stage.delays.timed(this.limits, ms);
  }

  /** Takes back work that has not started after all, and the wait for it. */
  withdraw({ series, tallies }: Omit<Work, 'startedAt'>, items: number): void {
    if (tallies !== undefined) this.tallyReceived(tallies, -items);
    this.abandonStallWait(items || 1);
    this.catchUp();
    series.items?.receive(-items);
    this.throughput?.throughput?.receive(-items);
    for (const kind of METER_KINDS) this[kind]?.[kind]?.withdrawCall();
  }

  /** Notes that nobody is working on some items in flight. A negative number says that the work goes on. */
  setAside(items: number): void {
    this.throughput?.throughput?.setAside(items);
  }

  /** Starts to wait for some items, for `stallAfterMs`. A call that ends before a timer can fire needs no wait. */
  beginStallWait(items: number, now = UNTIMED): void {
    if (this.limits !== undefined) this.stage.delays.began(this.limits, items, this.isClockOf(this.stage) ? now : NaN);
  }

  /** Ends a wait, or with no items only notes progress. `ms` is how long the call took, for `slowMs`. */
  endStallWait(items: number, now = UNTIMED, ms = UNTIMED): void {
    if (this.limits === undefined) return;
    this.stage.delays.timed(this.limits, ms);
    this.stage.delays.ended(this.limits, items, this.isClockOf(this.stage) ? now : NaN);
  }

  /** Stops waiting for items that will not finish. */
  abandonStallWait(items: number): void {
    if (this.limits !== undefined) this.stage.delays.abandoned(this.limits, items);
  }

  /** V8 compiles a function of this length on its own, which leaves it room to inline the clock. Splitting it costs 15 ns. */
  private finish(
    processed: number,
    failed: number,
    awaited: number,
    series: CallSeries,
    tallies: Tallies | undefined,
    startedAt: number,
    errorType: string | undefined,
    endedAt: number | undefined,
  ): void {
    let now = endedAt ?? NaN;
    if (now !== now && (startedAt === startedAt || isPicked(this.ends))) now = this.clock();
    const ms = now - startedAt;
    /** The duration for latency to record, or `UNTIMED`. */
    let sample = NaN;
    if (ms === ms && isPicked(this.recorded)) sample = ms > 0 ? ms : 0;
    if (tallies !== undefined) {
      if (this.throughput !== undefined && processed + failed > 0)
        tallies.in(this.throughput)?.finish(processed, failed, now);
      if (this.latency !== undefined && sample === sample) tallies.in(this.latency)?.durations?.record(sample);
    }
    const isBuffered = failed === 0 && errorType === undefined && this.buffer.tryToEnd(processed, sample, now);
    if (!isBuffered) {
      this.recordUnbuffered(processed, failed, series, sample, now, errorType);
    } else if (this.attributesVary) {
      series.items?.process(processed);
      if (sample === sample) series.duration?.recorder?.record(sample, undefined);
    }
    // The buffer tells of its own calls' progress when it is drained.
    if (this.limits !== undefined && (awaited > 0 || !isBuffered || ms > this.limits.slowMs))
      this.endStallWait(awaited, now, ms);
  }

  private endAtCheckpoint(ms: number, now: number): void {
    this.recordUnbuffered(1, 0, this.options.fixedSeries, ms < 0 ? 0 : ms, now, undefined);
  }

  private tallyReceived(tallies: Tallies, items: number): void {
    if (this.throughput !== undefined) tallies.in(this.throughput)?.receive(items);
  }

  private beginUnbuffered(items: number, series: CallSeries): number {
    const runStart = this.beginRuns();
    let startedAt = UNTIMED;
    if (isPicked(this.starts)) startedAt = Number.isNaN(runStart) ? this.clock() : runStart;
    this.countReceived(items, series);
    return startedAt;
  }

  /** Starts the runs that are not under way, and gives the time that it read for them. If none, it opens the buffer. */
  private beginRuns(): number {
    if (this.buffer.isOpen) return UNTIMED;
    if (this.throughput?.throughput?.running !== false && this.latency?.latency?.running !== false) {
      if (this.canBuffer()) this.buffer.open();
      return UNTIMED;
    }
    this.catchUp();
    const idle = METER_KINDS.filter((kind) => this[kind]?.[kind]?.running === false);
    for (const kind of idle) this[kind]?.[kind]?.open();
    const now = this.clock();
    for (const kind of idle) this[kind]?.[kind]?.startAt(this.readingFor(this[kind], now));
    return now;
  }

  /** A buffer serves one stage, and only if durations may wait. After a stall, the next call to end must be seen. */
  private canBuffer(): boolean {
    const { stage, options } = this;
    if (!this.enabled || (this.latency ?? stage) !== stage || stage.discarded || !this.isCurrent) return false;
    if (!options.attributesVary && options.fixedSeries.duration?.recorder?.immediate === true) return false;
    return this.limits === undefined || !stage.delays.stalled;
  }

  private countReceived(items: number, series: CallSeries): void {
    if (this.buffer.isOpen) {
      this.buffer.receive(items);
      if (!this.attributesVary) return;
    } else {
      this.catchUp();
      this.throughput?.throughput?.countCalls(1);
      this.throughput?.throughput?.receive(items);
      this.latency?.latency?.countCalls(1);
    }
    series.items?.receive(items);
  }

  /** Gives finished work straight to the meters, which may report. */
  private recordUnbuffered(
    processed: number,
    failed: number,
    series: CallSeries,
    sample: number,
    now: number,
    errorType: string | undefined,
  ): void {
    const { throughput, latency } = this;
    if (throughput !== undefined) {
      throughput.catchUp();
      series.items?.process(processed);
      if (failed > 0) series.items?.fail(failed, errorType ?? OTHER_ERROR);
      throughput.throughput?.record(processed, failed, this.readingFor(throughput, now));
    }
    if (latency !== undefined && !Number.isNaN(sample)) {
      latency.catchUp();
      series.duration?.recorder?.record(sample, errorType);
      latency.latency?.record(sample, this.readingFor(latency, now), errorType !== undefined);
    }
    if (this.isCurrent) return;
    // A call that ends after measuring was switched off is counted, so that it leaves flight, but no run stays open for it.
    for (const stage of [throughput, latency]) if (stage?.table.enabled === false) stage.closeRuns();
  }

  private catchUp(): void {
    this.throughput?.catchUp();
    this.latency?.catchUp();
  }

  /** A stage has another clock if it is in another registry, or the clock has been changed during the call. */
  private isClockOf(stage: Stage): boolean {
    return stage.timeline.now === this.clock;
  }

  private readingFor(stage: Stage, now: number): number {
    return this.isClockOf(stage) ? now : stage.timeline.now();
  }
}
