import type { LatencyMeter } from '../meters/latency-meter.js';
import type { ThroughputMeter } from '../meters/throughput-meter.js';
import { Histogram } from '../statistics/histogram.js';
import type { Tally } from './tally.js';

/** A stage's meters, which must have had every call so far. */
interface Meters {
  readonly throughput: ThroughputMeter | undefined;
  readonly latency: LatencyMeter | undefined;
}

/**
 * The instances that feed a stage's current run, and how much of the run their own final reports have covered.
 *
 * Mostly there is just one. Its calls then skip its tally, which is brought up to date from the meters when it is needed.
 */
export class SharedRun {
  /** The tallies of the instance that is alone in the run. Only this class writes this. */
  sole: object | undefined = undefined;
  #soleTally: Tally | undefined;
  /** The meter's totals when that tally was last brought up to date. */
  #seen = { received: 0, processed: 0, failed: 0 };
  #members = 0;
  #unreported = 0;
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

  add(tallies: object, tally: Tally, total: number, meters: Meters): void {
    this.updateSoleTally(meters);
    if (this.#soleTally !== undefined) this.#soleTally.durations = meters.latency?.durationsOfRun() ?? new Histogram();
    const isFirst = this.#members === 0;
    this.sole = isFirst ? tallies : undefined;
    this.#soleTally = isFirst ? tally : undefined;
    tally.durations = isFirst ? undefined : new Histogram();
    this.#members++;
    this.#unreported++;
    this.#total += total;
  }

  updateSoleTally({ throughput }: Meters): void {
    if (throughput === undefined) return;
    const [before, now] = [this.#seen, throughput.totals()];
    const [processed, failed] = [now.processed - before.processed, now.failed - before.failed];
    this.#soleTally?.receive(now.received - before.received);
    if (processed + failed > 0) this.#soleTally?.finish(processed, failed, now.at);
    this.#seen = now;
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
