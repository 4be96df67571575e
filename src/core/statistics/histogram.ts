import { bucketOf, type HistogramBucket, middleOf } from './histogram-buckets.js';

export { BUCKET_COUNT, middleOf } from './histogram-buckets.js';

/** Durations of calls, in milliseconds. Only `count` and `sumMs` are present when there were no calls. */
export interface LatencyFigures {
  /** The calls that were timed, failed ones included. */
  count: number;
  sumMs: number;
  meanMs?: number;
  minMs?: number;
  maxMs?: number;
  p50Ms?: number;
  p90Ms?: number;
  p99Ms?: number;
  p999Ms?: number;
}

/** The range of buckets grows in steps of this many. */
const GROWTH_STEP = 16;

const NO_COUNTS = new Float64Array(0);

/**
 * Durations, with percentiles within 1% from 100 ns to one day. It has buckets only from the shortest duration to the
 * longest: 512 bytes for each factor of two between them, and 21 KB at most.
 */
export class Histogram {
  #count = 0;
  #sumMs = 0;
  #minMs = Infinity;
  #maxMs = -Infinity;
  /** The counts of the buckets from `#firstBucket` on. */
  #counts = NO_COUNTS;
  #firstBucket = 0;

  /** Rebuilds a histogram from its part of a snapshot. */
  static from(figures: LatencyFigures, buckets: Iterable<HistogramBucket>): Histogram {
    const histogram = new Histogram();
    if (figures.minMs === undefined || figures.maxMs === undefined || figures.count === 0) return histogram;
    histogram.#include(figures.count, figures.sumMs, figures.minMs, figures.maxMs);
    for (const [bucket, count] of buckets) histogram.#addTo(bucket, count);
    return histogram;
  }

  /** Whether the buckets lie between the two durations, as they do in every histogram that was recorded. */
  static liesBetween(buckets: readonly HistogramBucket[], minMs: number, maxMs: number): boolean {
    return buckets.every(([index]) => index >= bucketOf(minMs) && index <= bucketOf(maxMs));
  }

  get count(): number {
    return this.#count;
  }

  record(ms: number, times = 1): void {
    this.#include(times, ms * times, ms, ms);
    this.#addTo(bucketOf(ms), times);
  }

  /** Records the first `count` of some durations. */
  recordAll(durations: Float64Array, count: number): void {
    let sumMs = this.#sumMs;
    let minMs = this.#minMs;
    let maxMs = this.#maxMs;
    let counts = this.#counts;
    let firstBucket = this.#firstBucket;
    for (let index = 0; index < count; index++) {
      const ms = durations[index]!;
      sumMs += ms;
      if (ms < minMs || ms > maxMs) {
        this.#include(0, 0, ms, ms);
        minMs = this.#minMs;
        maxMs = this.#maxMs;
        counts = this.#counts;
        firstBucket = this.#firstBucket;
      }
      counts[bucketOf(ms) - firstBucket]!++;
    }
    this.#count += count;
    this.#sumMs = sumMs;
  }

  /** Adds another histogram's durations, without loss. */
  add(other: Histogram): this {
    if (other.#count === 0) return this;
    this.#include(other.#count, other.#sumMs, other.#minMs, other.#maxMs);
    const last = bucketOf(other.#maxMs);
    for (let bucket = bucketOf(other.#minMs); bucket <= last; bucket++) this.#addTo(bucket, other.#countOf(bucket));
    return this;
  }

  /** Forgets the durations, and keeps the memory for the next ones. */
  clear(): void {
    if (this.#count > 0) this.#counts.fill(0);
    this.#count = this.#sumMs = 0;
    this.#minMs = Infinity;
    this.#maxMs = -Infinity;
  }

  figures(): LatencyFigures {
    const count = this.#count;
    if (count === 0) return { count, sumMs: 0 };
    return {
      count,
      sumMs: this.#sumMs,
      meanMs: this.#sumMs / count,
      minMs: this.#minMs,
      maxMs: this.#maxMs,
      p50Ms: this.#permille(500),
      p90Ms: this.#permille(900),
      p99Ms: this.#permille(990),
      p999Ms: this.#permille(999),
    };
  }

  /** The buckets that are not empty, in order. */
  buckets(): HistogramBucket[] {
    const buckets: HistogramBucket[] = [];
    this.#counts.forEach((count, index) => {
      if (count > 0) buckets.push([this.#firstBucket + index, count]);
    });
    return buckets;
  }

  /** Adds to the totals, and makes sure that there are buckets for the durations. */
  #include(count: number, sumMs: number, minMs: number, maxMs: number): void {
    this.#count += count;
    this.#sumMs += sumMs;
    if (minMs >= this.#minMs && maxMs <= this.#maxMs) return;
    this.#minMs = Math.min(this.#minMs, minMs);
    this.#maxMs = Math.max(this.#maxMs, maxMs);
    this.#grow(bucketOf(this.#minMs), bucketOf(this.#maxMs));
  }

  #grow(lowest: number, highest: number): void {
    const [oldCounts, oldFirst] = [this.#counts, this.#firstBucket];
    const oldEnd = oldFirst + oldCounts.length;
    if (lowest >= oldFirst && highest < oldEnd) return;
    const first = Math.min(lowest - (lowest % GROWTH_STEP), oldCounts === NO_COUNTS ? Infinity : oldFirst);
    const end = Math.max(highest - (highest % GROWTH_STEP) + GROWTH_STEP, oldEnd);
    this.#counts = new Float64Array(end - first);
    this.#firstBucket = first;
    if (oldCounts !== NO_COUNTS) this.#counts.set(oldCounts, oldFirst - first);
  }

  #countOf(bucket: number): number {
    return this.#counts[bucket - this.#firstBucket] ?? 0;
  }

  #addTo(bucket: number, count: number): void {
    this.#counts[bucket - this.#firstBucket] = this.#countOf(bucket) + count;
  }

  /** By nearest rank. Whole thousandths keep the rank free of rounding. */
  #permille(permille: number): number {
    let remaining = Math.ceil((this.#count * permille) / 1000);
    if (remaining === this.#count) return this.#maxMs;
    const last = bucketOf(this.#maxMs);
    let bucket = bucketOf(this.#minMs);
    while (bucket < last && (remaining -= this.#countOf(bucket)) > 0) bucket++;
    return Math.min(Math.max(middleOf(bucket), this.#minMs), this.#maxMs);
  }
}
