import type { HistogramValue } from './histogram-value.js';

/**
 * Durations in seconds, added up by the boundaries of `items.duration` exactly as the SDK would.
 *
 * `record` runs for each call that has attributes. It is kept short, and fields are not `#private`, so that V8 inlines it.
 */
export class BucketCounts {
  readonly boundaries: readonly number[];
  private readonly counts: number[];
  private sum = 0;
  private min = Infinity;
  private max = -Infinity;
  /** The bucket of the last duration, and its range. The next duration mostly falls in it too. */
  private bucket = 0;
  private above = Infinity;
  private upTo = -Infinity;
  /** The durations in that bucket that are not in `counts` yet. */
  private streak = 0;

  constructor(boundaries: readonly number[]) {
    this.boundaries = boundaries;
    this.counts = new Array<number>(boundaries.length + 1).fill(0);
  }

  get isEmpty(): boolean {
    return this.min === Infinity;
  }

  record(ms: number): void {
    const seconds = ms / 1000;
    if (!(seconds > this.above && seconds <= this.upTo)) this.moveToBucketOf(seconds);
    this.streak++;
    this.sum += seconds;
    if (seconds < this.min) this.min = seconds;
    if (seconds > this.max) this.max = seconds;
  }

  /** Records the first `count` of some durations in milliseconds. */
  recordAll(durations: Float64Array, count: number): void {
    let { sum, min, max } = this;
    for (let index = 0; index < count; index++) {
      const seconds = (durations[index] ?? 0) / 1000;
      if (!(seconds > this.above && seconds <= this.upTo)) this.moveToBucketOf(seconds);
      this.streak++;
      sum += seconds;
      if (seconds < min) min = seconds;
      if (seconds > max) max = seconds;
    }
    this.sum = sum;
    this.min = min;
    this.max = max;
  }

  /** Adds durations that have the same boundaries. */
  add(other: BucketCounts): void {
    other.endStreak();
    other.counts.forEach((count, bucket) => {
      this.addToBucket(bucket, count);
    });
    this.sum += other.sum;
    this.min = Math.min(this.min, other.min);
    this.max = Math.max(this.max, other.max);
  }

  clear(): void {
    this.counts.fill(0);
    this.streak = this.sum = 0;
    this.min = Infinity;
    this.max = -Infinity;
  }

  read(): Required<HistogramValue> {
    this.endStreak();
    const { boundaries, counts, sum, min, max } = this;
    const count = counts.reduce((total, each) => total + each);
    return { buckets: { boundaries: [...boundaries], counts: [...counts] }, count, sum, min, max };
  }

  private moveToBucketOf(seconds: number): void {
    this.endStreak();
    const { boundaries } = this;
    let bucket = 0;
    while (bucket < boundaries.length && seconds > (boundaries[bucket] ?? Infinity)) bucket++;
    this.bucket = bucket;
    this.above = bucket > 0 ? (boundaries[bucket - 1] ?? -Infinity) : -Infinity;
    this.upTo = bucket < boundaries.length ? (boundaries[bucket] ?? Infinity) : Infinity;
  }

  private endStreak(): void {
    this.addToBucket(this.bucket, this.streak);
    this.streak = 0;
  }

  private addToBucket(bucket: number, count: number): void {
    this.counts[bucket] = (this.counts[bucket] ?? 0) + count;
  }
}
