/** Durations in seconds, added up by the boundaries of `items.duration` exactly as the SDK would. */
export class BucketCounts {
  readonly boundaries: readonly number[];
  readonly counts: Float64Array;
  count = 0;
  sum = 0;
  min = Infinity;
  max = -Infinity;
  /** The bucket of the last duration and its edges. The next one usually falls in it too. */
  #bucket = 0;
  #above = Infinity;
  #upTo = -Infinity;

  constructor(boundaries: readonly number[]) {
    this.boundaries = boundaries;
    this.counts = new Float64Array(boundaries.length + 1);
  }

  record(seconds: number): void {
    if (!(seconds > this.#above && seconds <= this.#upTo)) this.#findBucket(seconds);
    this.counts[this.#bucket]!++;
    this.count++;
    this.sum += seconds;
    if (seconds < this.min) this.min = seconds;
    if (seconds > this.max) this.max = seconds;
  }

  add(other: BucketCounts): this {
    other.counts.forEach((count, bucket) => (this.counts[bucket]! += count));
    this.count += other.count;
    this.sum += other.sum;
    this.min = Math.min(this.min, other.min);
    this.max = Math.max(this.max, other.max);
    return this;
  }

  clear(): void {
    this.counts.fill(0);
    this.count = this.sum = 0;
    this.min = Infinity;
    this.max = -Infinity;
  }

  #findBucket(seconds: number): void {
    const { boundaries } = this;
    let bucket = 0;
    while (bucket < boundaries.length && seconds > boundaries[bucket]!) bucket++;
    this.#bucket = bucket;
    this.#above = bucket > 0 ? boundaries[bucket - 1]! : -Infinity;
    this.#upTo = bucket < boundaries.length ? boundaries[bucket]! : Infinity;
  }
}
