import { Histogram } from './histogram.js';
import { bucketOf, type HistogramBucket } from './histogram-buckets.js';

/** How many neighbouring buckets are counted together. */
const GROUP_SIZE = 4;

/** A histogram packed into a quarter of the memory. Percentiles are within 4%, and the other figures stay exact. */
export class CoarseHistogram {
  readonly #sumMs: number;
  readonly #minMs: number;
  readonly #maxMs: number;
  /** The counts of the groups from that of `#minMs` on. */
  readonly #groups: number[];

  constructor(histogram: Histogram) {
    const { sumMs, minMs = 0, maxMs = 0 } = histogram.figures();
    const first = groupOf(bucketOf(minMs));
    const groups = new Array<number>(groupOf(bucketOf(maxMs)) - first + 1).fill(0);
    for (const [bucket, count] of histogram.buckets()) {
      const group = groupOf(bucket) - first;
      groups[group] = (groups[group] ?? 0) + count;
    }
    this.#sumMs = sumMs;
    this.#minMs = minMs;
    this.#maxMs = maxMs;
    this.#groups = groups;
  }

  /** A histogram with each group's count in the group's middle bucket. Packing that again loses nothing more. */
  unpack(): Histogram {
    const [lowest, highest] = [bucketOf(this.#minMs), bucketOf(this.#maxMs)];
    const buckets = this.#groups.map((count, index): HistogramBucket => {
      const middle = (groupOf(lowest) + index) * GROUP_SIZE - GROUP_SIZE / 2;
      return [Math.min(Math.max(middle, lowest), highest), count];
    });
    const count = this.#groups.reduce((sum, inGroup) => sum + inGroup, 0);
    return Histogram.from({ count, sumMs: this.#sumMs, minMs: this.#minMs, maxMs: this.#maxMs }, buckets);
  }
}

/** Bucket 0, which holds durations too short to tell apart, is a group of its own. */
function groupOf(bucket: number): number {
  return Math.ceil(bucket / GROUP_SIZE);
}
