const LEAST_GAP_MS = 100;
/** With the timer's own delay and the time to save, this keeps the loss from a kill under two seconds. */
const MOST_GAP_MS = 1000;
/** A kill loses no more than this share of a short run. */
const GAP_PER_AGE = 0.1;
/** Saving takes about 1% of the time at most, until the gap reaches its limit. */
const GAP_PER_COST = 100;
/** Early in a run, a worker may spend a tenth of its time on saving, because its pool may stop it at any moment. */
const EARLY_GAP_PER_COST = 10;

// The program may put fake timers in its place.
const now = performance.now.bind(performance);

/** Says when a thread's next checkpoint is due: often in a short run, and once a second in a long one. */
export class SaveSchedule {
  readonly #startedAt = now();
  #dueAt = this.#startedAt + LEAST_GAP_MS;
  #affordableAt = 0;
  #lastCostMs = 0;
  #saving = false;

  isDue(): boolean {
    return now() >= this.#dueAt;
  }

  /** Whether a save ahead of time would stay within the share of time that saving may take. */
  isAffordable(): boolean {
    return now() >= this.#affordableAt;
  }

  /** Runs `write`, and plans the next save. It never throws, because it runs inside the program's calls. */
  save(write: () => void): void {
    if (this.#saving) return;
    this.#saving = true;
    const beganAt = now();
    try {
      write();
    } catch {
      // The earlier checkpoint stays. Unless a later one succeeds, the report says that the end is missing.
    } finally {
      this.#saving = false;
    }
    const endedAt = now();
    const costMs = endedAt - beganAt;
    // The cheaper of the last two, since one save is slow now and then, and the first always.
    const usualCostMs = Math.min(costMs, this.#lastCostMs);
    const costGapMs = Math.min(usualCostMs * GAP_PER_COST, MOST_GAP_MS);
    const ageGapMs = Math.min((endedAt - this.#startedAt) * GAP_PER_AGE, MOST_GAP_MS);
    this.#lastCostMs = costMs;
    this.#affordableAt = endedAt + Math.min(costGapMs, Math.max(ageGapMs, usualCostMs * EARLY_GAP_PER_COST));
    this.#dueAt = endedAt + Math.max(costGapMs, ageGapMs, LEAST_GAP_MS);
  }
}
