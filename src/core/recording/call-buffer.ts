import { type Clock, UNTIMED } from '../../platform/clock.js';
import type { Sampling } from '../statistics/sampler.js';
import type { BufferedCalls, BufferLimits, Drainable } from '../stages/stage-meters.js';

const NO_DURATIONS = new Float64Array(0);

/** Limits stay below this, because the engine keeps only small whole numbers unboxed. */
const MAX_ITEMS = 1e9;

/** What a buffer needs of the probe that it belongs to. */
export interface BufferOwner {
  /** Takes what the buffer held. */
  addBuffered(held: BufferedCalls): void;
  /** Ends a call of one item that cannot wait in the buffer, by the readings that the buffer has made. */
  recordAtCheckpoint(ms: number, now: number): void;
  /** Ends a call of one item that has failed. */
  recordFailure(error: unknown, startedAt: number): void;
}

/**
 * Holds calls that succeed, in one small object, until a report may be due or anything else touches their stage.
 * A clock read waits for all the work before it, so every further object that a call had to reach would add its full
 * cost.
 *
 * V8 inlines only so much bytecode into one function, and each clock read takes a third of it. So `begin` and `end` are
 * kept short, and fields are not `#private`, which takes more bytecode to reach.
 */
export class CallBuffer<Owner extends BufferOwner = BufferOwner> implements Drainable {
  /** Calls may begin here. A call that began may end here even after a drain. Only the buffer writes this. */
  isOpen = false;
  readonly owner: Owner;
  private readonly clock: Clock;
  /** At which calls' starts, and at which other calls' ends, to read the clock. */
  private readonly starts: Sampling;
  private readonly ends: Sampling;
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

  constructor(owner: Owner, clock: Clock, starts: Sampling, ends: Sampling) {
    this.owner = owner;
    this.clock = clock;
    this.starts = starts;
    this.ends = ends;
  }

  /** Counts a call of one item as received. Gives its start time, or `UNTIMED`. */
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
    if (!timed && this.ends !== true && this.endUnread()) return;
    const now = this.clock();
    const ms = now - startedAt;
    if (this.itemsUntilCheckpoint > 0 && now < this.deadline && this.timed < this.maxTimed) {
      if (timed) this.durations[this.timed++] = ms > 0 ? ms : 0;
      this.lastAt = now;
      this.itemsUntilCheckpointAtLastRead = --this.itemsUntilCheckpoint;
    } else {
      this.owner.recordAtCheckpoint(ms, now);
    }
  }

  /** Counts a call of one item as failed. */
  fail(error: unknown, startedAt: number): void {
    this.owner.recordFailure(error, startedAt);
  }

  /** Counts a call of any number of items as received. */
  receive(items: number): void {
    this.calls++;
    this.extraItems += items - 1;
  }

  /** Counts a call of any number of items as processed, unless it cannot wait here. Either time may be `UNTIMED`. */
  tryToEnd(items: number, ms: number, now: number): boolean {
    if (items === 0 || items > this.itemsUntilCheckpoint || now >= this.deadline || this.timed >= this.maxTimed) {
      return false;
    }
    if (ms === ms) this.durations[this.timed++] = ms;
    this.itemsUntilCheckpoint -= items;
    if (now === now) {
      this.lastAt = now;
      this.itemsUntilCheckpointAtLastRead = this.itemsUntilCheckpoint;
    }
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
  private endUnread(): boolean {
    if (typeof this.ends === 'object' && this.ends.due()) return false;
    if (this.itemsUntilCheckpoint > 0) this.itemsUntilCheckpoint--;
    else this.owner.recordAtCheckpoint(UNTIMED, UNTIMED);
    return true;
  }
}
