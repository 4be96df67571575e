import { CoarseHistogram } from './coarse-histogram.js';
import { Histogram } from './histogram.js';

const SLOT_MS = 10_000;
/** Six whole slots and the one under way cover 60 to 70 seconds. */
const WHOLE_SLOTS = 6;

/** What finished in some stretch of time. */
export interface Finished {
  readonly processed: number;
  readonly failed: number;
  readonly durations?: Histogram;
}

interface Slot {
  readonly startsAt: number;
  processed: number;
  failed: number;
  durations: CoarseHistogram | undefined;
}

/** The end of the slot that a moment lies in. */
export function slotEndAfter(now: number): number {
  return (Math.floor(now / SLOT_MS) + 1) * SLOT_MS;
}

/** Something that finished, with a moment in its slot. */
export type FinishedAt = readonly [at: number, finished: Finished];

/** Shares items that finished at unknown times between two moments evenly among the slots that can still be read. */
export function spreadOverSlots(items: number, from: number, to: number): FinishedAt[] {
  const doneBy = (at: number): number => (at < to ? Math.round((items * Math.max(0, at - from)) / (to - from)) : items);
  const parts: FinishedAt[] = [];
  let at = Math.max(from, windowStart(to));
  let done = at > from ? doneBy(at) : 0;
  for (; done < items; at = slotEndAfter(at)) {
    const processed = doneBy(slotEndAfter(at)) - done;
    parts.push([at, { processed, failed: 0 }]);
    done += processed;
  }
  return parts;
}

/** What finished in the last minute, in slots of ten seconds. Slots expire when it is used, so it needs no timer. */
export class RecentWindow {
  #slots: Slot[] = [];
  readonly #startedAt: number;

  constructor(startedAt: number) {
    this.#startedAt = startedAt;
  }

  /** Adds what finished in the slot that `at` lies in. */
  add(at: number, { processed, failed, durations }: Finished): void {
    if (processed + failed === 0) return;
    const startsAt = slotEndAfter(at) - SLOT_MS;
    let slot = this.#slots.at(-1);
    if (slot?.startsAt !== startsAt) {
      slot = { startsAt, processed: 0, failed: 0, durations: undefined };
      this.#slots = this.#slotsAt(at)
        .filter((earlier) => earlier.startsAt < startsAt)
        .concat(slot);
    }
    slot.processed += processed;
    slot.failed += failed;
    if (durations) slot.durations = new CoarseHistogram(slot.durations?.unpack().add(durations) ?? durations);
  }

  /** The step in which idle time may be counted, for an error in the rate of 5% at most after the first second. */
  idleStepMs(now: number): number {
    return now - this.#startedAt < 2 * SLOT_MS ? 50 : 1000;
  }

  /** Adds up the slots that have not expired. `latest` is what has not been added yet. */
  read(now: number, latest: readonly FinishedAt[]): Required<Finished> & { elapsedMs: number } {
    const from = windowStart(now);
    const sum = { processed: 0, failed: 0, durations: new Histogram() };
    const parts: Finished[] = this.#slotsAt(now).map((slot) => ({ ...slot, durations: slot.durations?.unpack() }));
    for (const [at, finished] of latest) if (at >= from) parts.push(finished);
    for (const { processed, failed, durations } of parts) {
      sum.processed += processed;
      sum.failed += failed;
      if (durations) sum.durations.add(durations);
    }
    return { ...sum, elapsedMs: Math.max(0, now - Math.max(from, this.#startedAt)) };
  }

  #slotsAt(now: number): Slot[] {
    return this.#slots.filter(({ startsAt }) => startsAt >= windowStart(now) && startsAt <= now);
  }
}

function windowStart(now: number): number {
  return slotEndAfter(now) - (WHOLE_SLOTS + 1) * SLOT_MS;
}
