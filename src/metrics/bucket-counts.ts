const ONE = new Float64Array(1);

/** Durations in seconds, added up by the boundaries of `items.duration` exactly as the SDK would. */
export class BucketCounts {
  readonly boundaries: readonly number[];
  readonly counts: Float64Array;
  count = 0;
  sum = 0;
  min = Infinity;
  max = -Infinity;

  constructor(boundaries: readonly number[]) {
    this.boundaries = boundaries;
    this.counts = new Float64Array(boundaries.length + 1);
  }

  record(ms: number): void {
    ONE[0] = ms;
    this.recordAll(ONE, 1);
  }

  /** Records the first `count` of some durations in milliseconds. */
  recordAll(durations: Float64Array, count: number): void {
    const { boundaries, counts } = this;
    let { sum, min, max } = this;
    let index = 0;
    while (index < count) {
      // Durations in a row mostly share a bucket, so it is looked for once for all of them.
      const first = index;
      let seconds = durations[index]! / 1000;
      let bucket = 0;
      while (bucket < boundaries.length && seconds > boundaries[bucket]!) bucket++;
      const above = bucket > 0 ? boundaries[bucket - 1]! : -Infinity;
      const upTo = bucket < boundaries.length ? boundaries[bucket]! : Infinity;
      do {
        sum += seconds;
        if (seconds < min) min = seconds;
        if (seconds > max) max = seconds;
      } while (++index < count && (seconds = durations[index]! / 1000) > above && seconds <= upTo);
      counts[bucket]! += index - first;
    }
    this.count += count;
    this.sum = sum;
    this.min = min;
    this.max = max;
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
}
