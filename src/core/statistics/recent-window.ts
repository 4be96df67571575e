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

  /** Adds up the slots that have not expired. `latest` is what finished by `latestAt`, and has not been added yet. */
  read(now: number, latestAt: number, latest: Finished): Required<Finished> & { elapsedMs: number } {
    const from = windowStart(now);
    const sum = { processed: 0, failed: 0, durations: new Histogram() };
    const parts: Finished[] = this.#slotsAt(now).map((slot) => ({ ...slot, durations: slot.durations?.unpack() }));
    if (latestAt >= from) parts.push(latest);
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
