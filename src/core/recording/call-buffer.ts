import { type Clock, monotonicClock } from '../../platform/clock.js';
import type { Sampler } from '../statistics/sampler.js';
import type { Probe } from './probe.js';

/** The most durations that wait in a tally. */
export const TALLY_SIZE = 256;

const NO_DURATIONS = new Float64Array(0);

/**
 * Notes plain calls that succeed, in one small object, until a report is due or anything else touches their stage.
 * Only then are they folded into the meters. A clock read waits for all work before it, so every object that a call
 * had to reach would add its full cost.
 *
 * V8 inlines only so much bytecode into one function, and each clock read takes a third of it. So `begin` and `end` are
 * kept short, and fields are not `#private`, which takes more bytecode to reach.
 */
export class Tally {
  /** Calls may begin here. A call that began may end here even after a fold. */
  open = false;
  readonly probe: Probe;
  /** When to read the clock at each side of a call: always, never, or by a sampler. */
  private readonly starts: Sampler | boolean;
  private readonly ends: Sampler | boolean;
  private clock: Clock = monotonicClock;
  private received = 0;
  /** How many more calls can end before a report is due, counted down from `roomAtOpen`. */
  private room = 0;
  private roomAtOpen = 0;
  private roomAtLastRead = 0;
  private lastAt = NaN;
  /** The time at which a meter wants to see a call end. */
  private deadline = NaN;
  private durations: Float64Array = NO_DURATIONS;
  private timed = 0;
  private maxTimed = 0;

  constructor(probe: Probe, starts: Sampler | undefined, ends: Sampler | undefined) {
    this.probe = probe;
    this.starts = starts?.every === 1 || (starts ?? false);
    this.ends = ends?.every === 1 || (ends ?? false);
  }

  /** Counts a call as received. Gives its start time, or NaN if it is not timed. */
  begin(): number {
    this.received++;
    const starts = this.starts;
    // As a branch that never runs, the NaN would be of unknown type to the engine, and each reading would be boxed.
    let startedAt = NaN;
    if (starts === true || (starts !== false && starts.due())) startedAt = this.clock();
    return startedAt;
  }

  /** Counts a call as processed. */
  end(startedAt: number): void {
    const timed = startedAt === startedAt;
    if (!timed && this.ends !== true && this.endUnread()) return;
    const now = this.clock();
    const ms = now - startedAt;
    if (this.room > 0 && now < this.deadline && this.timed < this.maxTimed) {
      if (timed) this.durations[this.timed++] = ms > 0 ? ms : 0;
      this.lastAt = now;
      this.roomAtLastRead = --this.room;
    } else {
      this.probe.endPlain(ms, now);
    }
  }

  /** Starts noting calls. The probe's meters must be running, and its stage must have no other tally open. */
  reopen(): void {
    const { stage, throughput, latency, timeline } = this.probe;
    this.clock = timeline.now;
    // Small whole numbers, which the engine keeps unboxed.
    this.room = this.roomAtOpen = this.roomAtLastRead = Math.min(throughput?.room ?? Infinity, 1e9) | 0;
    this.maxTimed = Math.min(latency?.room ?? 1, TALLY_SIZE) | 0;
    this.deadline = Math.min(throughput?.deadline ?? Infinity, latency?.deadline ?? Infinity);
    if (latency !== undefined) this.durations = latency.tallyBuffer;
    this.open = true;
    stage.tally = this;
  }

  /** Adds what was noted to the meters, and closes. No report can be due among it. */
  fold(): void {
    const { stage, throughput, latency, series } = this.probe;
    if (throughput !== undefined) {
      const processed = this.roomAtOpen - this.room;
      throughput.arrivals += this.received;
      throughput.received += this.received;
      series.items!.received += this.received;
      series.items!.processed += processed;
      throughput.add(this.roomAtOpen - this.roomAtLastRead, this.lastAt);
      throughput.add(this.roomAtLastRead - this.room, NaN);
    }
    if (latency !== undefined) latency.arrivals += this.received;
    if (this.timed > 0) {
      latency!.addAll(this.durations, this.timed, this.lastAt);
      series.duration!.recorder?.recordAll(this.durations, this.timed);
    }
    this.received = this.room = this.timed = 0;
    this.open = false;
    stage.tally = undefined;
  }

  /** Counts a call with no clock read, unless the sampler picks it. */
  private endUnread(): boolean {
    if (typeof this.ends === 'object' && this.ends.due()) return false;
    if (this.room > 0) this.room--;
    else this.probe.endPlain(NaN, NaN);
    return true;
  }
}
