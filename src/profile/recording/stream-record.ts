import type { StreamState } from '../../core/recording/tracer.js';
import type { StreamTimes } from '../profile.js';
import type { StreamFigures } from '../verdict/figures.js';
import { Occupancy } from './occupancy.js';
import type { StreamSide } from './path/thread-time.js';

/** What a profile knows of a stream monitor, over all the streams that pass through it. */
export class StreamRecord {
  /** When a stream last ended, or Infinity while one runs. */
  #endedAt = Infinity;
  /** The unmeasured code that ran after the monitor had asked for an element, and after it had given one. */
  readonly upstream: StreamSide = { computingMs: 0 };
  readonly downstream: StreamSide = { computingMs: 0 };
  #streams = 0;
  readonly #phases = { starved: new Occupancy(), busy: new Occupancy(), heldBack: new Occupancy() };
  readonly #running = new Occupancy();
  readonly #open = new Occupancy();
  readonly #wanted = new Occupancy();
  /** Time that was taken for starved, and turned out to be work. */
  #reclaimedMs = 0;
  #late = false;

  figures(now: number): Omit<StreamFigures, 'feeders'> {
    const wantedMs = this.#asWallTime(this.#wanted.summedMs);
    return {
      openMs: this.#asWallTime(this.#open.summedMs),
      wantedMs,
      unwantedMs: Math.max(0, this.#running.coveredMs - wantedMs),
      upstreamComputingMs: this.upstream.computingMs,
      downstreamComputingMs: this.downstream.computingMs,
      isSerial: this.#running.peak === 1 && !this.#late,
      endedAt: Math.min(this.#endedAt, now),
    };
  }

  /** Moves one stream between states. It has none before its start and after its end. */
  move(from: StreamState | undefined, to: StreamState | undefined, now: number): void {
    for (const occupancy of this.#occupanciesOf(from)) occupancy.leave(now);
    for (const occupancy of this.#occupanciesOf(to)) occupancy.enter(now);
    this.#streams += Number(to !== undefined) - Number(from !== undefined);
    this.#endedAt = this.#streams > 0 ? Infinity : now;
  }

  /** Notes an output that came after its input was done with, and the time that it shows to have been work. */
  reclaim(ms: number): void {
    this.#late = true;
    this.#reclaimedMs += ms;
  }

  advance(now: number): void {
    for (const occupancy of [this.#running, this.#open, this.#wanted, ...Object.values(this.#phases)]) {
      occupancy.advance(now);
    }
  }

  times(): StreamTimes {
    const { starved, busy, heldBack } = this.#phases;
    return {
      starvedMs: Math.max(0, starved.summedMs - this.#reclaimedMs),
      busyMs: busy.summedMs + this.#reclaimedMs,
      heldBackMs: heldBack.summedMs,
    };
  }

  #occupanciesOf(state: StreamState | undefined): Occupancy[] {
    if (state === undefined) return [];
    const occupancies = [this.#running, this.#phases[state.phase]];
    if (state.open) occupancies.push(this.#open);
    if (state.wanted) occupancies.push(this.#wanted);
    return occupancies;
  }

  /** Streams that run side by side count by their mean. */
  #asWallTime(summedMs: number): number {
    const running = this.#running;
    return summedMs > 0 ? (summedMs / running.summedMs) * running.coveredMs : 0;
  }
}
