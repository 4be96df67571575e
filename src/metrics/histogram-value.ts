/** Some durations in seconds, as the SDK gives a histogram's data point. A view can leave out `min` and `max`. */
export interface HistogramValue {
  buckets: { boundaries: number[]; counts: number[] };
  count: number;
  sum: number;
  min?: number;
  max?: number;
}

/** Adds two histograms exactly. Where their boundaries differ, the sum has those that both have. */
export function addHistograms(first: HistogramValue, second: HistogramValue): HistogramValue {
  const boundaries = first.buckets.boundaries.filter((boundary) => second.buckets.boundaries.includes(boundary));
  const totalsUpTo = [...boundaries, Infinity].map((limit) => countUpTo(first, limit) + countUpTo(second, limit));
  const counts = totalsUpTo.map((total, bucket) => total - (totalsUpTo[bucket - 1] ?? 0));
  return {
    buckets: { boundaries, counts },
    count: first.count + second.count,
    sum: first.sum + second.sum,
    ...(first.min !== undefined && second.min !== undefined && { min: Math.min(first.min, second.min) }),
    ...(first.max !== undefined && second.max !== undefined && { max: Math.max(first.max, second.max) }),
  };
}

function countUpTo({ buckets: { boundaries, counts } }: HistogramValue, limit: number): number {
  return counts.reduce(
    (total, count, bucket) => ((boundaries[bucket] ?? Infinity) <= limit ? total + count : total),
    0,
  );
}
