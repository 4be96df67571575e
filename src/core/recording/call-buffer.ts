import { UNTIMED } from '../../platform/clock.js';
import type { LatencyMeter } from '../meters/latency-meter.js';
import type { ThroughputMeter } from '../meters/throughput-meter.js';
import type { Stage } from '../stages/stage.js';
import type { CallSeries } from './call-options.js';

/** The most durations that wait in a buffer. */
const MAX_DURATIONS = 256;

/** Limits stay below this, because the engine keeps only small whole numbers unboxed. */
const MAX_ITEMS = 1e9;

const NO_DURATIONS = new Float64Array(0);

/** Where each stage's durations wait. One store is enough, because only one of a stage's buffers is open at a time. */
const stores = new WeakMap<Stage, Float64Array>();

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
  private readonly stage: Stage;
  private readonly throughput: ThroughputMeter | undefined;
  private readonly latency: LatencyMeter | undefined;
  /** The series of all the calls. Where calls have different series, the probe adds each call to its own at once. */
  private readonly series: CallSeries | undefined;
  private calls = 0;
  private received = 0;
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
  ) {
    this.stage = stage;
    this.throughput = meters.throughput;
    this.latency = meters.latency;
    this.series = series;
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
    this.isOpen = true;
  }

  /** Counts a call's items as received. The buffer must be open. */
  receive(items: number): void {
    this.calls++;
    this.received += items;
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
    const { throughput, latency, series, calls, received, timed, lastAt } = this;
    const timedItems = this.roomAtOpen - this.roomAtLastReading;
    const untimedItems = this.roomAtLastReading - this.room;
    this.calls = this.received = this.room = this.timed = 0;
    this.isOpen = false;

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
}
