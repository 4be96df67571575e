import type { LatencyFigures } from '../meters/report.js';
import type { HistogramBucket } from '../snapshots/snapshot.js';

// A 32-bit float is already log-linear: its exponent and top six mantissa bits name one of 64 equal steps in a
// power of two. The middle of a step is within 0.79% of any value in it. Stored snapshots depend on this layout.
const DROPPED_BITS = 17;
const float = new Float32Array(1);
const floatBits = new Int32Array(float.buffer);

function stepOf(ms: number): number {
  float[0] = ms;
  return floatBits[0]! >> DROPPED_BITS;
}

/** Bucket 0 holds all below 2^-14 ms (61 ns), and the last holds all from 2^27 ms (37 hours). */
const FIRST_STEP = stepOf(2 ** -14) - 1;
const LAST_BUCKET = stepOf(2 ** 27) - FIRST_STEP;

/** The number of buckets in every histogram. */
export const BUCKET_COUNT = LAST_BUCKET + 1;

function bucketOf(ms: number): number {
  const bucket = stepOf(ms) - FIRST_STEP;
  return bucket < 0 ? 0 : bucket > LAST_BUCKET ? LAST_BUCKET : bucket;
}

/** The duration in milliseconds that stands for a bucket. */
export function middleOf(bucket: number): number {
  if (bucket === 0) return 0;
  floatBits[0] = ((bucket + FIRST_STEP) << DROPPED_BITS) | (1 << (DROPPED_BITS - 1));
  return float[0]!;
}

const NO_COUNTS = new Float64Array(0);

/** Durations in fixed memory (21 KB, taken at the first one), with percentiles within 1% from 100 ns to one day. */
export class Histogram {
  count = 0;
  #sumMs = 0;
  #minMs = Infinity;
  #maxMs = -Infinity;
  #counts = NO_COUNTS;

  /** Rebuilds a histogram from its part of a snapshot. */
  static from(figures: LatencyFigures, buckets: readonly HistogramBucket[]): Histogram {
    const histogram = new Histogram();
    histogram.#allocate();
    histogram.count = figures.count;
    histogram.#sumMs = figures.sumMs;
    histogram.#minMs = figures.minMs ?? Infinity;
    histogram.#maxMs = figures.maxMs ?? -Infinity;
    for (const [index, count] of buckets) histogram.#counts[index]! += count;
    return histogram;
  }

  /** Whether the buckets lie between the two durations, as they do in every histogram that was recorded. */
  static spans(buckets: readonly HistogramBucket[], minMs: number, maxMs: number): boolean {
    return buckets.every(([index]) => index >= bucketOf(minMs) && index <= bucketOf(maxMs));
  }

  record(ms: number): void {
    if (this.count++ === 0) this.#allocate();
    this.#sumMs += ms;
    if (ms < this.#minMs) this.#minMs = ms;
    if (ms > this.#maxMs) this.#maxMs = ms;
    this.#counts[bucketOf(ms)]!++;
  }

  /** Records the first `count` of some durations, with the running figures in registers. */
  recordAll(durations: Float64Array, count: number): void {
    this.#allocate();
    const counts = this.#counts;
    let sumMs = this.#sumMs;
    let minMs = this.#minMs;
    let maxMs = this.#maxMs;
    for (let index = 0; index < count; index++) {
      const ms = durations[index]!;
      sumMs += ms;
      if (ms < minMs) minMs = ms;
      if (ms > maxMs) maxMs = ms;
      counts[bucketOf(ms)]!++;
    }
    this.count += count;
    this.#sumMs = sumMs;
    this.#minMs = minMs;
    this.#maxMs = maxMs;
  }

  /** Adds another histogram's durations, without loss. */
  add(other: Histogram): this {
    if (other.count === 0) return this;
    this.#allocate();
    this.count += other.count;
    this.#sumMs += other.#sumMs;
    this.#minMs = Math.min(this.#minMs, other.#minMs);
    this.#maxMs = Math.max(this.#maxMs, other.#maxMs);
    const last = bucketOf(other.#maxMs);
    for (let index = bucketOf(other.#minMs); index <= last; index++) this.#counts[index]! += other.#counts[index]!;
    return this;
  }

  clear(): void {
    if (this.count > 0) this.#counts.fill(0, bucketOf(this.#minMs), bucketOf(this.#maxMs) + 1);
    this.count = 0;
    this.#sumMs = 0;
    this.#minMs = Infinity;
    this.#maxMs = -Infinity;
  }

  figures(): LatencyFigures {
    const { count } = this;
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
      if (count > 0) buckets.push([index, count]);
    });
    return buckets;
  }

  #allocate(): void {
    if (this.#counts === NO_COUNTS) this.#counts = new Float64Array(BUCKET_COUNT);
  }

  /** By nearest rank. Whole thousandths keep the rank free of rounding. */
  #permille(permille: number): number {
    let remaining = Math.ceil((this.count * permille) / 1000);
    if (remaining === this.count) return this.#maxMs;
    let index = bucketOf(this.#minMs);
    while (index < LAST_BUCKET && (remaining -= this.#counts[index]!) > 0) index++;
    return Math.min(Math.max(middleOf(index), this.#minMs), this.#maxMs);
  }
}
