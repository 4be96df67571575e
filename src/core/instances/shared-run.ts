import { Histogram } from '../statistics/histogram.js';
import type { Tally } from './tally.js';

/** The instances that feed a stage's current run, and how much of the run their own final reports have covered. */
export class SharedRun {
  #members = 0;
  #unreported = 0;
  #first: Tally | undefined;
  #total = 0;
  #reportedItems = 0;
  #reportedDurations = 0;

  /** How many instances have joined the run. */
  get members(): number {
    return this.#members;
  }

  /** The totals that the instances were given, added up. */
  get total(): number {
    return this.#total;
  }

  /** `durationsSoFar` gives a copy of the run's durations. */
  add(tally: Tally, total: number, durationsSoFar: () => Histogram | undefined): void {
    if (this.#first !== undefined) this.#first.durations = durationsSoFar() ?? new Histogram();
    this.#first = this.#members === 0 ? tally : undefined;
    tally.durations = this.#members === 0 ? undefined : new Histogram();
    this.#members++;
    this.#unreported++;
    this.#total += total;
  }

  /** Notes that an instance has had its final report. */
  markReported(tally: Tally): void {
    this.#unreported--;
    this.#reportedItems += tally.processed + tally.failed;
    this.#reportedDurations += tally.durations?.count ?? 0;
    tally.run = tally.durations = undefined;
  }

  /** Whether the instances' reports have covered all that has finished in the run. A tracker may share their stage. */
  isAllReported(items: number, durations: number): boolean {
    return this.#unreported === 0 && items <= this.#reportedItems && durations <= this.#reportedDurations;
  }
}
