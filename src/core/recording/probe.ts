import { type Clock, UNTIMED } from '../../platform/clock.js';
import type { MeterRuns } from '../meters/meter-runs.js';
import { METER_KINDS, type MeterKind } from '../meters/settings.js';
import type { DelayWarnings, DelayLimits } from '../stages/delay-warnings.js';
import { generation } from '../stages/generation.js';
import type { Stage } from '../stages/stage.js';
import type { BufferedCalls } from '../stages/stage-meters.js';
import type { StageTable } from '../stages/stage-table.js';
import { isPicked, type Sampling } from '../statistics/sampler.js';
import { type BufferOwner, CallBuffer, type Timing } from './call-buffer.js';
import { CallOptions, type CallSeries } from './call-options.js';
import type { ByKind, Target } from './target.js';
import type { Trace } from './tracer.js';

/**
 * Feeds the stages of one place in the user's code, with one pair of clock reads for both meters and the warnings.
 * It is the only way into a stage. Calls wait in its buffer whenever the stage allows that.
 */
export class Probe implements BufferOwner {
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
  readonly #generation = generation.current;
  readonly #buffer: CallBuffer<Probe>;
  readonly #limits: DelayLimits | undefined;
  readonly #watch: DelayWarnings | undefined;
  readonly #timing: Timing;
  /** Which items to read the clock for, where there is no call to time, as with the values of a generator. */
  readonly #itemSampling: Sampling;

  constructor(targets: ByKind<Target>, stages: ByKind<Stage>) {
    const [throughput, latency] = METER_KINDS.map((kind) =>
      stages[kind]?.discarded === false ? stages[kind] : undefined,
    );
    const mainKind = throughput || (!latency && stages.throughput) ? 'throughput' : 'latency';
    const [stage, target] = [stages[mainKind], targets[mainKind]];
    if (stage === undefined || target === undefined) throw new TypeError('A probe needs a stage');
    const options = new CallOptions(stage, targets, { throughput, latency });
    this.stage = stage;
    this.table = target.table;
    this.throughput = throughput;
    this.latency = latency;
    this.options = options;
    this.clock = (latency ?? stage).timeline.now;
    this.#limits = options.limits;
    this.#watch = options.limits && stage.watch;
    this.trace = this.enabled ? this.table.tracer?.follow(this) : undefined;

    const [itemsEvery, callsEvery] = [
      options.throughput?.sampleEvery ?? Infinity,
      options.latency?.sampleEvery ?? Infinity,
    ];
    const sampledCalls = latency?.meters.setupOf('latency')?.samplingFor(callsEvery) ?? false;
    const timesAll = this.trace !== undefined || (options.limits?.slowMs ?? Infinity) < Infinity;
    // A stall is timed from the last item to finish, whichever that turns out to be.
    const readsAllEnds = (options.limits?.stallAfterMs ?? Infinity) < Infinity;
    this.#itemSampling = readsAllEnds || (throughput?.meters.setupOf('throughput')?.samplingFor(itemsEvery) ?? false);
    this.#timing = {
      starts: timesAll || sampledCalls,
      ends: (readsAllEnds || itemsEvery < callsEvery) && this.#itemSampling,
      durations: timesAll ? sampledCalls : true,
    };
    this.#buffer = new CallBuffer(this, this.#timing);
  }

  /** Whether the probe was made since the last change in any registry. */
  get isCurrent(): boolean {
    return this.#generation === generation.current;
  }

  /** Whether anything is recorded. */
  get enabled(): boolean {
    return this.throughput !== undefined || this.latency !== undefined;
  }

  /**
   * The open buffer, if a call can begin and end there with no `Call`. Such a call is not watched for a stall until it
   * becomes a `Call`: no timer can fire while its method runs.
   */
  directBuffer(): CallBuffer<Probe> | undefined {
    const { startsSpans, countsEmitted } = this.options;
    return this.trace === undefined && !startsSpans && !countsEmitted && this.#canBuffer() ? this.#buffer : undefined;
  }

  /** The same, if calls need only the buffer's `begin` and `end`. */
  bufferWithNoCallOptions(): CallBuffer<Probe> | undefined {
    return this.options.hasNoCallOptions ? this.directBuffer() : undefined;
  }

  /** Begins a call. Gives the start time to pass to `end`, or `UNTIMED`. */
  begin(items: number, series: CallSeries): number {
    const startedAt = this.#buffer.beginWith(items, series);
    if (this.#limits !== undefined) this.beginWait(items || 1, startedAt);
    return startedAt;
  }

  /** Begins work that is not timed. */
  receive(items: number, series: CallSeries): void {
    this.#receive(items, series);
    if (this.#limits !== undefined) this.beginWait(items || 1, UNTIMED);
  }

  /**
   * Counts items as processed, or as failed if there is an `errorType`, and records the call's duration. Give
   * `endedAt` if the clock has just been read.
   */
  end(items: number, series: CallSeries, startedAt: number, errorType?: string, endedAt?: number): void {
    if (errorType === undefined && endedAt === undefined && this.#limits === undefined) {
      this.#buffer.endWith(items, series, startedAt);
    } else {
      this.#endInFull(items, series, startedAt, errorType, endedAt ?? UNTIMED);
    }
  }

  /** As `end`, for one item of a call that has no options and no profile. */
  endPlain(startedAt: number): void {
    this.#buffer.end(startedAt);
  }

  /** Counts items that are received and processed in one moment, with no call to time. */
  pass(items: number, series: CallSeries): void {
    if (!this.isCurrent && !this.table.enabled) return;
    this.#receive(items, series);
    const now = isPicked(this.#itemSampling) ? this.clock() : NaN;
    // A buffer keeps one time for both meters. These items would move that of the last duration, which they do not have.
    if (this.latency !== undefined || !this.#buffer.tryToEnd(items, series, NaN, now)) {
      this.#record(items, series, NaN, now, undefined);
    }
  }

  /** Records a duration that was measured elsewhere. */
  recordDuration(ms: number): void {
    if (isPicked(this.#timing.starts)) this.#record(0, this.options.fixedSeries, ms, this.clock(), undefined);
    if (this.#limits !== undefined) this.#watch?.timed(this.#limits, ms);
  }

  /** Takes back a `begin` or `receive` whose work has not started after all. */
  withdraw(items: number, series: CallSeries): void {
    this.abandonWait(items || 1);
    this.throughput?.meters.withdraw(items, series.items);
    this.latency?.meters.withdrawTimedCall();
  }

  /** Notes that nobody is working on some items in flight. A negative number says that the work goes on. */
  setAside(items: number): void {
    this.throughput?.meters.setAside(items);
  }

  /** Watches for a stall of some items. `begin` and `receive` do this themselves. */
  beginWait(items: number, now = UNTIMED): void {
    if (this.#limits !== undefined) this.#watch?.began(this.#limits, items, this.#isClockOf(this.stage) ? now : NaN);
  }

  /** Ends a wait, or with no items only notes progress. `end` does this itself. */
  endWait(items: number, now = UNTIMED, ms = UNTIMED): void {
    if (this.#limits === undefined) return;
    this.#watch?.timed(this.#limits, ms);
    this.#watch?.ended(this.#limits, items, this.#isClockOf(this.stage) ? now : NaN);
  }

  /** Stops watching items that will not finish. */
  abandonWait(items: number): void {
    if (this.#limits !== undefined) this.#watch?.abandoned(this.#limits, items);
  }

  addBuffered(held: BufferedCalls): void {
    const series = this.options.attributesVary ? undefined : this.options.fixedSeries;
    this.throughput?.meters.addBufferedItems(held, series?.items);
    this.latency?.meters.addBufferedDurations(held, series?.duration);
    if (held.timedItems > 0) this.#watch?.progressed(held.lastAt);
  }

  beginUnbuffered(items: number, series: CallSeries): number {
    const runStart = this.#canBuffer() ? UNTIMED : this.#beginRuns();
    let startedAt = UNTIMED;
    if (isPicked(this.#timing.starts)) startedAt = Number.isNaN(runStart) ? this.clock() : runStart;
    // Counted after the clock is read, so that a stack overflow there leaves nothing in flight.
    this.#count(items, series);
    return startedAt;
  }

  recordAtCheckpoint(items: number, series: CallSeries, ms: number, now: number): void {
    this.#record(items, series, ms, now, undefined);
    this.endWait(0, now, ms);
  }

  #endInFull(
    items: number,
    series: CallSeries,
    startedAt: number,
    errorType: string | undefined,
    endedAt: number,
  ): void {
    const wantsReading = Number.isNaN(endedAt) && (!Number.isNaN(startedAt) || isPicked(this.#timing.ends));
    const now = wantsReading ? this.clock() : endedAt;
    const ms = now - startedAt;
    if (errorType !== undefined || !this.#buffer.tryToEnd(items, series, ms, now))
      this.#record(items, series, ms, now, errorType);
    this.endWait(items || 1, now, ms);
  }

  #receive(items: number, series: CallSeries): void {
    if (!this.#canBuffer()) this.#beginRuns();
    this.#count(items, series);
  }

  #count(items: number, series: CallSeries): void {
    if (this.#buffer.isOpen) {
      this.#buffer.receive(items, series);
    } else {
      this.throughput?.meters.receive(items, series.items);
      this.latency?.meters.countTimedCalls(1);
    }
  }

  #canBuffer(): boolean {
    return this.#buffer.isOpen || this.#openBuffer();
  }

  /** A buffer serves one stage, while its runs are under way, and only if durations may wait. After a stall, the next call to end must be seen. */
  #openBuffer(): boolean {
    const { stage, throughput, latency } = this;
    if (!this.enabled || (latency ?? stage) !== stage || stage.discarded || !this.isCurrent) return false;
    if (!this.options.attributesVary && this.options.fixedSeries.duration?.recorder?.immediate === true) return false;
    if (this.#isIdle('throughput') || this.#isIdle('latency') || this.#watch?.stalled === true) return false;
    this.#buffer.open(stage.meters.admit(this.#buffer, throughput !== undefined, latency !== undefined));
    return true;
  }

  #record(items: number, series: CallSeries, ms: number, now: number, errorType: string | undefined): void {
    const { throughput, latency } = this;
    throughput?.meters.finishItems(items, series.items, this.#readingFor(throughput, now), errorType);
    if (latency !== undefined && !Number.isNaN(ms) && isPicked(this.#timing.durations)) {
      latency.meters.recordDuration(ms > 0 ? ms : 0, series.duration, this.#readingFor(latency, now), errorType);
    }
    if (!this.isCurrent) for (const stage of [throughput, latency]) stage?.closeRunsIfOff();
  }

  /** Starts the runs that are not under way. If there were any, gives the time that it read for them. */
  #beginRuns(): number {
    if (!this.#isIdle('throughput') && !this.#isIdle('latency')) return UNTIMED;
    const opened: [Stage, MeterRuns][] = [];
    for (const kind of METER_KINDS) {
      const stage = this[kind];
      const runs = stage?.meters.current()[kind];
      if (stage === undefined || runs?.running !== false) continue;
      runs.open();
      opened.push([stage, runs]);
    }
    const now = this.clock();
    for (const [stage, runs] of opened) runs.startAt(this.#readingFor(stage, now));
    return now;
  }

  #isIdle(kind: MeterKind): boolean {
    return (kind === 'throughput' ? this.throughput : this.latency)?.meters.setupOf(kind)?.running === false;
  }

  /** A stage has another clock if it is in another registry, or the clock has been changed during the call. */
  #isClockOf(stage: Stage): boolean {
    return stage.timeline.now === this.clock;
  }

  #readingFor(stage: Stage, now: number): number {
    return this.#isClockOf(stage) ? now : stage.timeline.now();
  }
}
