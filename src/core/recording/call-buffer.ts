import { type Clock, UNTIMED } from '../../platform/clock.js';
import type { LatencyMeter } from '../meters/latency-meter.js';
import type { ThroughputMeter } from '../meters/throughput-meter.js';
import type { Stage } from '../stages/stage.js';
import { isPicked, type Sampling } from '../statistics/sampler.js';
import type { CallSeries } from './call-options.js';

/** The most durations that wait in a buffer. Each takes 8 bytes of every stage that times calls. */
const MAX_DURATIONS = 176;

/** Limits stay below this, because the engine keeps only small whole numbers unboxed. */
const MAX_ITEMS = 1e9;

const NO_DURATIONS = new Float64Array(0);

/** Where each stage's durations wait. One store is enough, because only one of a stage's buffers is open at a time. */
const stores = new WeakMap<Stage, Float64Array>();

/** What a buffer needs to measure a plain call by itself. */
export interface PlainTiming {
  readonly clock: Clock;
  /** The calls to time, and of the others, those at whose end to read the clock. */
  readonly starts: Sampling;
  readonly ends: Sampling;
  /** Ends a call that cannot wait in the buffer. */
  readonly endAtCheckpoint: (ms: number, now: number) => void;
}

/**
 * Holds calls that succeed, in one small object, until a report may be due or anything else touches their stage.
 * A clock read waits for all the work before it, so every further object that a call had to reach would add its full
 * cost.
 *
 * V8 inlines only so much bytecode into one function, and each clock read takes a third of it. So the methods that each
 * call runs are kept short, and fields are not `#private`, which takes more bytecode to reach. For the same reason
 * `time === time` stands for `!Number.isNaN(time)`: the time is not `UNTIMED`.
 */
export class CallBuffer {
  /** Calls may begin here. Only the buffer writes this. */
  isOpen = false;
  /** Whose calls are plain: the tallies of the instance that is alone in the run, or undefined. It is null while closed. */
  plainFor: object | undefined | null = null;
  private readonly stage: Stage;
  private readonly throughput: ThroughputMeter | undefined;
  private readonly latency: LatencyMeter | undefined;
  /** The series of all the calls. Where calls have different series, the probe adds each call to its own at once. */
  private readonly series: CallSeries | undefined;
  private readonly clock: Clock;
  private readonly starts: Sampling;
  private readonly ends: Sampling;
  private readonly endAtCheckpoint: PlainTiming['endAtCheckpoint'];
  private calls = 0;
  /** The items received beyond one for each call. */
  private extraItems = 0;
  /** How many more items may finish here: now, when the buffer was opened, and at the last clock reading. */
  private room = 0;
  private roomAtOpen = 0;
  private roomAtLastReading = 0;
  private lastAt = UNTIMED;
  /** A call that ends at this time or later is a checkpoint. */
  private deadline = UNTIMED;
  private durations: Float64Array = NO_DURATIONS;
  private timed = 0;
  private maxTimed = 0;

  constructor(
    stage: Stage,
    meters: { throughput: ThroughputMeter | undefined; latency: LatencyMeter | undefined },
    series: CallSeries | undefined,
    timing: PlainTiming,
  ) {
    this.stage = stage;
    this.throughput = meters.throughput;
    this.latency = meters.latency;
    this.series = series;
    this.clock = timing.clock;
    this.starts = timing.starts;
    this.ends = timing.ends;
    this.endAtCheckpoint = timing.endAtCheckpoint;
  }

  /** Starts to hold calls, up to the meters' next checkpoint. The meters must be running. */
  open(): void {
    const { stage, throughput, latency } = this;
    stage.useBuffer(this);
    this.room = Math.min(throughput?.countUntilCheckpoint ?? Infinity, MAX_ITEMS) | 0;
    this.roomAtOpen = this.roomAtLastReading = this.room;
    this.maxTimed = Math.min(latency?.countUntilCheckpoint ?? Infinity, MAX_DURATIONS) | 0;
    this.deadline = Math.min(throughput?.checkpointTime ?? Infinity, latency?.checkpointTime ?? Infinity);
    if (latency !== undefined && this.durations === NO_DURATIONS) {
      this.durations = stores.get(stage) ?? new Float64Array(MAX_DURATIONS);
      stores.set(stage, this.durations);
    }
    this.plainFor = stage.sharedRun.sole;
    this.isOpen = true;
  }

  /** Begins a plain call: one item, with no option and no tally that needs to see it. Gives its start time, or `UNTIMED`. */
  beginPlain(): number {
    // Assigned before the branch, and as a literal, so that the engine knows it to be a number and does not box it.
    let startedAt = NaN;
    if (isPicked(this.starts)) startedAt = this.clock();
    this.calls++;
    return startedAt;
  }

  /** Counts a plain call as processed. */
  endPlain(startedAt: number): void {
    if (startedAt !== startedAt && this.ends !== true && this.endWithNoClockRead()) return;
    const now = this.clock();
    const ms = now - startedAt;
    if (this.room > 0 && now < this.deadline && this.timed < this.maxTimed) {
      if (ms === ms) this.durations[this.timed++] = ms > 0 ? ms : 0;
      this.lastAt = now;
      this.roomAtLastReading = --this.room;
    } else {
      this.endAtCheckpoint(ms, now);
    }
  }

  /** Counts a call's items as received. The buffer must be open. */
  receive(items: number): void {
    this.calls++;
    this.extraItems += items - 1;
  }

  /** Counts a call's items as processed, unless the call cannot wait here. Either time may be `UNTIMED`. */
  tryToEnd(items: number, ms: number, now: number): boolean {
    const room = this.room - items;
    if (room < 0 || items === 0 || now >= this.deadline || this.timed >= this.maxTimed) return false;
    this.room = room;
    if (now === now) {
      this.lastAt = now;
      this.roomAtLastReading = room;
    }
    if (ms === ms) this.durations[this.timed++] = ms;
    return true;
  }

  /** Hands the calls to the meters, and takes no more until it is opened again. */
  drain(): void {
    if (!this.isOpen) return;
    const { throughput, latency, series, calls, timed, lastAt } = this;
    const received = calls + this.extraItems;
    const timedItems = this.roomAtOpen - this.roomAtLastReading;
    const untimedItems = this.roomAtLastReading - this.room;
    this.calls = this.extraItems = this.room = this.timed = 0;
    this.isOpen = false;
    this.plainFor = null;

    throughput?.countCalls(calls);
    throughput?.receive(received);
    throughput?.add(timedItems, 0, lastAt);
    throughput?.add(untimedItems, 0, UNTIMED);
    series?.items?.receive(received);
    series?.items?.process(timedItems + untimedItems);
    latency?.countCalls(calls);
    if (timed > 0) {
      latency?.recordAll(this.durations, timed, lastAt);
      series?.duration?.recorder?.recordAll(this.durations, timed);
    }
    if (timedItems > 0) this.stage.progressed(lastAt);
  }

  /** Counts a plain call with no clock read, unless the sampler picks it. */
  private endWithNoClockRead(): boolean {
    if (isPicked(this.ends)) return false;
    if (this.room > 0) this.room--;
    else this.endAtCheckpoint(UNTIMED, UNTIMED);
    return true;
  }
}
