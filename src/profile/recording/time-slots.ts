/** The most slots in a timeline. */
const MAX_SLOTS = 128;

const SHORTEST_SLOT_MS = 2 ** -4;

/** The length of slot that a period needs. Lengths are powers of two, so that slots merge without loss. */
export function slotMsFor(periodMs: number): number {
  let slotMs = SHORTEST_SLOT_MS;
  while (periodMs > slotMs * MAX_SLOTS) slotMs *= 2;
  return slotMs;
}

/** Counts over time, in fixed memory. It needs no timer: a count that falls past the last slot makes all slots longer. */
export class TimeSlots {
  readonly #counts = new Float64Array(MAX_SLOTS);
  #slotsPerMs = 1 / SHORTEST_SLOT_MS;

  /** A slot includes its end, because what finishes at that moment was done during it. */
  add(count: number, atMs: number): void {
    if (atMs * this.#slotsPerMs > MAX_SLOTS) this.#widenTo(slotMsFor(atMs));
    this.#counts[Math.max(0, Math.ceil(atMs * this.#slotsPerMs) - 1)]! += count;
  }

  read(slotMs: number, periodMs: number): number[] {
    this.#widenTo(slotMs);
    return Array.from(this.#counts.subarray(0, Math.max(1, Math.ceil(periodMs / slotMs))));
  }

  #widenTo(slotMs: number): void {
    const factor = slotMs * this.#slotsPerMs;
    const counts = this.#counts;
    for (let slot = 1; slot < MAX_SLOTS; slot++) {
      const count = counts[slot]!;
      counts[slot] = 0;
      counts[Math.floor(slot / factor)]! += count;
    }
    this.#slotsPerMs = 1 / slotMs;
  }
}
