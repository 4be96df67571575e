import { Histogram, type LatencyFigures } from './histogram.js';
import { bucketOf, type HistogramBucket } from './histogram-buckets.js';

/** How many neighbouring buckets are counted together. */
const GROUP_SIZE = 4;

/** A histogram packed into a quarter of the memory. Percentiles are within 4%, and the other figures stay exact. */
export class CoarseHistogram {
  readonly #totals: LatencyFigures;
  readonly #lowestBucket: number;
  readonly #highestBucket: number;
  readonly #groups: number[];

  constructor(histogram: Histogram) {
    const { count, sumMs, minMs = 0, maxMs = 0 } = histogram.figures();
    this.#totals = { count, sumMs, minMs, maxMs };
    this.#lowestBucket = bucketOf(minMs);
    this.#highestBucket = bucketOf(maxMs);
    const groups = new Array<number>(this.#groupOf(this.#highestBucket) + 1).fill(0);
    for (const [bucket, inBucket] of histogram.buckets()) {
      const group = this.#groupOf(bucket);
      groups[group] = (groups[group] ?? 0) + inBucket;
    }
    this.#groups = groups;
  }

  /** A histogram with each group's count in the group's middle bucket. Packing that again loses nothing more. */
  unpack(): Histogram {
    const firstGroup = groupOf(this.#lowestBucket);
    const buckets = this.#groups.map((count, index): HistogramBucket => {
      const middle = (firstGroup + index) * GROUP_SIZE - GROUP_SIZE / 2;
      return [Math.min(Math.max(middle, this.#lowestBucket), this.#highestBucket), count];
    });
    return Histogram.from(this.#totals, buckets);
  }

  #groupOf(bucket: number): number {
    return groupOf(bucket) - groupOf(this.#lowestBucket);
  }
}

/** Bucket 0, which holds durations too short to tell apart, is a group of its own. */
function groupOf(bucket: number): number {
  return Math.ceil(bucket / GROUP_SIZE);
}
