// Which bucket a duration belongs to. A 32-bit float is already log-linear: its exponent and top six mantissa bits name
// one of 64 equal steps in a power of two. The middle of a step is within 0.79% of any value in it.
// Stored snapshots depend on this layout.

const DROPPED_BITS = 17;
const float = new Float32Array(1);
const floatBits = new Int32Array(float.buffer);

function stepOf(ms: number): number {
  float[0] = ms;
  return (floatBits[0] ?? 0) >> DROPPED_BITS;
}

/** Bucket 0 holds all below 2^-14 ms (61 ns), and the last holds all from 2^27 ms (37 hours). */
const FIRST_STEP = stepOf(2 ** -14) - 1;
const LAST_BUCKET = stepOf(2 ** 27) - FIRST_STEP;

/** The number of buckets that there are. */
export const BUCKET_COUNT = LAST_BUCKET + 1;

/** One histogram bucket that is not empty. */
export type HistogramBucket = [index: number, count: number];

/** The index of the bucket that holds a duration. */
export function bucketOf(ms: number): number {
  const bucket = stepOf(ms) - FIRST_STEP;
  return bucket < 0 ? 0 : bucket > LAST_BUCKET ? LAST_BUCKET : bucket;
}

/** The duration in milliseconds that stands for a bucket. */
export function middleOf(bucket: number): number {
  if (bucket === 0) return 0;
  floatBits[0] = ((bucket + FIRST_STEP) << DROPPED_BITS) | (1 << (DROPPED_BITS - 1));
  return float[0] ?? 0;
}
