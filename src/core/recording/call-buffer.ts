import { type Clock, UNTIMED } from '../../platform/clock.js';
import type { BufferedCalls, BufferLimits, Drainable } from '../stages/stage-meters.js';
import { isPicked, type Sampling } from '../statistics/sampler.js';
import type { CallOptions, CallSeries } from './call-options.js';

const NO_DURATIONS = new Float64Array(0);

/** Limits stay below this, because the engine keeps only small whole numbers unboxed. */
const MAX_ITEMS = 1e9;

/** What a buffer needs of the probe that it belongs to. */
export interface BufferOwner {
  readonly options: CallOptions;
  readonly clock: Clock;
  /** Takes what the buffer held. */
  addBuffered(held: BufferedCalls): void;
  /** Begins a call when the buffer is not open. */
  beginUnbuffered(items: number, series: CallSeries): number;
  /** Ends a call that cannot wait in the buffer, by the readings that the buffer has made. */
  recordAtCheckpoint(items: number, series: CallSeries, ms: number, now: number): void;
}

/** Which calls to read the clock for. */
export interface Timing {
  /** The calls to time. */
  readonly starts: Sampling;
  /** Of the other calls, those at whose end throughput wants a reading. */
  readonly ends: Sampling;
  /** Of the timed calls, those that latency records. All of them, unless something times more than latency samples. */
  readonly durations: Sampling;
}

/**
 * Holds calls that succeed, in one small object, until a report may be due or anything else touches their stage.
 * A clock read waits for all the work before it, so every further object that a call had to reach would add its full
 * cost.
 *
 * V8 inlines only so much bytecode into one function, and each clock read takes a third of it. So the methods that each
 * call runs are kept short, and fields are not `#private`, which takes more bytecode to reach. For the same
 * reason `time === time` stands for `!Number.isNaN(time)`: the time is not `UNTIMED`.
 */
export class CallBuffer<Owner extends BufferOwner = BufferOwner> implements Drainable {
  /** Calls may begin here. A call that began may end here even after a drain. Only the buffer writes this. */
  isOpen = false;
  readonly owner: Owner;
  readonly options: CallOptions;
  /** Calls need only `begin` and `end`, not `beginWith` and `endWith`. */
  readonly hasNoCallOptions: boolean;
  private readonly clock: Clock;
  private readonly starts: Sampling;
  private readonly ends: Sampling;
  private readonly recorded: Sampling;
  /** Calls go to different series, so each is added to its series at once. The buffer holds only the stage's totals. */
  private readonly attributesVary: boolean;
  private readonly slowMs: number;
  private calls = 0;
  /** The items received beyond one for each call. */
  private extraItems = 0;
  private itemsUntilCheckpoint = 0;
  private itemsUntilCheckpointAtOpen = 0;
  private itemsUntilCheckpointAtLastRead = 0;
  private lastAt = UNTIMED;
  private deadline = UNTIMED;
  private durations: Float64Array = NO_DURATIONS;
  private timed = 0;
  private maxTimed = 0;

  constructor(owner: Owner, { starts, ends, durations }: Timing) {
    this.owner = owner;
    this.options = owner.options;
    this.hasNoCallOptions = owner.options.hasNoCallOptions;
    this.clock = owner.clock;
    this.starts = starts;
    this.ends = ends;
    this.recorded = durations;
    this.attributesVary = owner.options.attributesVary;
    this.slowMs = owner.options.limits?.slowMs ?? Infinity;
  }

  /** Counts a call of one item as received. Gives its start time, or `UNTIMED`. The buffer must be open. */
  begin(): number {
    const starts = this.starts;
    // Assigned before the branch, and as a literal, so that the engine knows it to be a number and does not box it.
    let startedAt = NaN;
    if (starts === true || (starts !== false && starts.due())) startedAt = this.clock();
    // Counted last, so that a stack overflow in the clock leaves nothing in flight.
    this.calls++;
    return startedAt;
  }

  /** Counts a call of one item as processed. */
  end(startedAt: number): void {
    const timed = startedAt === startedAt;
    if (!timed && this.ends !== true && this.endWithNoClockRead()) return;
    const now = this.clock();
    const ms = now - startedAt;
    if (this.itemsUntilCheckpoint > 0 && now < this.deadline && this.timed < this.maxTimed) {
      if (timed) this.durations[this.timed++] = ms > 0 ? ms : 0;
      this.lastAt = now;
      this.itemsUntilCheckpointAtLastRead = --this.itemsUntilCheckpoint;
    } else {
      this.endAtCheckpoint(ms, now);
    }
  }

  /** As `begin`, for a call with options. A user's function may have closed the buffer just before. */
  beginWith(items: number, series: CallSeries): number {
    if (!this.isOpen) return this.owner.beginUnbuffered(items, series);
    const startedAt = this.begin();
    this.extraItems += items - 1;
    if (this.attributesVary) series.items?.receive(items);
    return startedAt;
  }

  /** As `end`, for a call with options. */
  endWith(items: number, series: CallSeries, startedAt: number): void {
    let now = NaN;
    if (startedAt === startedAt || isPicked(this.ends)) now = this.clock();
    const ms = now - startedAt;
    if (ms > this.slowMs || !this.tryToEnd(items, series, ms, now))
      this.owner.recordAtCheckpoint(items, series, ms, now);
  }

  /** Counts items as received, with no clock read. The buffer must be open. */
  receive(items: number, series: CallSeries): void {
    this.calls++;
    this.extraItems += items - 1;
    if (this.attributesVary) series.items?.receive(items);
  }

  /** Counts a call as processed, unless it cannot wait here. Either time may be `UNTIMED`. */
  tryToEnd(items: number, series: CallSeries, ms: number, now: number): boolean {
    const left = this.itemsUntilCheckpoint - items;
    if (left < 0 || items === 0 || ms < 0 || now >= this.deadline || this.timed >= this.maxTimed) return false;
    this.itemsUntilCheckpoint = left;
    if (now === now) {
      this.lastAt = now;
      this.itemsUntilCheckpointAtLastRead = left;
    }
    const isRecorded = ms === ms && (this.recorded === true || isPicked(this.recorded));
    if (isRecorded) this.durations[this.timed++] = ms;
    if (this.attributesVary) addToSeries(series, items, isRecorded ? ms : NaN);
    return true;
  }

  open({ items, durations, deadline, store }: BufferLimits): void {
    this.itemsUntilCheckpoint = Math.min(items, MAX_ITEMS) | 0;
    this.itemsUntilCheckpointAtOpen = this.itemsUntilCheckpointAtLastRead = this.itemsUntilCheckpoint;
    this.maxTimed = durations | 0;
    this.deadline = deadline;
    this.durations = store ?? NO_DURATIONS;
    this.isOpen = true;
  }

  drain(): void {
    if (!this.isOpen) return;
    const held: BufferedCalls = {
      calls: this.calls,
      received: this.calls + this.extraItems,
      timedItems: this.itemsUntilCheckpointAtOpen - this.itemsUntilCheckpointAtLastRead,
      untimedItems: this.itemsUntilCheckpointAtLastRead - this.itemsUntilCheckpoint,
      lastAt: this.lastAt,
      durations: this.timed,
    };
    this.calls = this.extraItems = this.itemsUntilCheckpoint = this.timed = 0;
    this.isOpen = false;
    this.owner.addBuffered(held);
  }

  /** Counts a call with no clock read, unless the sampler picks it. */
  private endWithNoClockRead(): boolean {
    if (typeof this.ends === 'object' && this.ends.due()) return false;
    if (this.itemsUntilCheckpoint > 0) this.itemsUntilCheckpoint--;
    else this.endAtCheckpoint(UNTIMED, UNTIMED);
    return true;
  }

  private endAtCheckpoint(ms: number, now: number): void {
    this.owner.recordAtCheckpoint(1, this.options.fixedSeries, ms, now);
  }
}

function addToSeries(series: CallSeries, items: number, ms: number): void {
  series.items?.process(items);
  if (ms === ms) series.duration?.recorder?.record(ms, undefined);
}
