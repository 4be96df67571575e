/** Up to this many values in all, the test is exact. With more, the normal approximation is close and much faster. */
const MAX_EXACT_VALUES = 60;

/**
 * The two-sided p-value of the Mann-Whitney U test: how often a random split of all the values into two such groups
 * would rank one group this far above or below the other. Equal values share their mean rank.
 */
export function rankTest(first: readonly number[], second: readonly number[]): number {
  const values = [...first, ...second];
  const sorted = [...values].sort((a, b) => a - b);
  // Twice the mean rank, counted from 0, which is a whole number.
  const ranks = values.map((value) => sorted.indexOf(value) + sorted.lastIndexOf(value));
  const expected = first.length * (values.length - 1);
  const distance = Math.abs(sum(ranks.slice(0, first.length)) - expected);
  if (distance === 0) return 1;
  if (values.length <= MAX_EXACT_VALUES) {
    const splits = countSplitsBySum(ranks, first.length);
    return sum(splits.filter((_, rankSum) => Math.abs(rankSum - expected) >= distance)) / sum(splits);
  }
  const spread = sum(ranks.map((rank) => (rank - (values.length - 1)) ** 2));
  const variance = (spread * first.length * second.length) / (values.length * (values.length - 1));
  return Math.max(normalTails((distance - 1) / Math.sqrt(variance)), leastPValue(first.length, second.length));
}

/** The p-value that groups of these sizes give when they do not overlap at all. */
export function leastPValue(firstSize: number, secondSize: number): number {
  let splits = 1;
  for (let taken = 1; taken <= firstSize; taken++) splits = (splits * (secondSize + taken)) / taken;
  return Math.min(1, (firstSize === secondSize ? 2 : 1) / splits);
}

/** Holm's correction: which of several tests pass, if the chance of any false alarm is to stay within `alpha`. */
export function passHolm(pValues: readonly number[], alpha: number): boolean[] {
  const firstFailure = [...pValues].sort((a, b) => a - b).find((p, index) => p * (pValues.length - index) > alpha);
  return pValues.map((p) => firstFailure === undefined || p < firstFailure);
}

/** For each sum, the number of ways to pick `size` of the ranks that have that sum. */
function countSplitsBySum(ranks: readonly number[], size: number): Float64Array {
  const width = sum(ranks) + 1;
  const ways = new Float64Array((size + 1) * width);
  ways[0] = 1;
  for (const rank of ranks) {
    // A row is a number of ranks picked. Backwards, so that no rank is picked twice.
    for (let from = size * width - 1; from >= 0; from--) {
      const count = ways[from] ?? 0;
      if (count > 0) ways[from + width + rank] = (ways[from + width + rank] ?? 0) + count;
    }
  }
  return ways.subarray(size * width);
}

/** The chance that a standard normal value is further than `z` from 0, by Simpson's rule over the tail. */
function normalTails(z: number): number {
  const steps = 1000;
  const step = 10 / steps;
  let area = 0;
  for (let index = 0; index < steps; index++) {
    area += (index === 0 ? 1 : index % 2 === 1 ? 4 : 2) * Math.exp(-((z + index * step) ** 2) / 2);
  }
  return Math.min(1, (2 * area * step) / 3 / Math.sqrt(2 * Math.PI));
}

function sum(values: Iterable<number>): number {
  let total = 0;
  for (const value of values) total += value;
  return total;
}
