import { sum } from '../../platform/sums.js';

/**
 * The test is exact while the smaller group's size times the number of all values is at most this, as for 44 runs on
 * each side, or 4 against 996. Beyond that, the normal approximation is much faster.
 */
const MAX_EXACT_SIZE = 4000;

/**
 * The two-sided p-value of the Mann-Whitney U test: twice the chance that a random split of all the values into two
 * such groups ranks one group this far to its side. Equal values share their mean rank.
 */
export function rankTest(first: readonly number[], second: readonly number[]): number {
  if (first.length > second.length) return rankTest(second, first);
  const least = leastPValue(first.length, second.length);
  // The approximation is at its worst here, and would let the clearest change of all pass for noise.
  if (Math.max(...first) < Math.min(...second) || Math.min(...first) > Math.max(...second)) return least;
  const values = [...first, ...second];
  const sorted = [...values].sort((a, b) => a - b);
  // Twice the mean rank, counted from 0, which is a whole number.
  const ranks = values.map((value) => sorted.indexOf(value) + sorted.lastIndexOf(value));
  const rankSum = sum(ranks.slice(0, first.length));
  if (first.length * values.length <= MAX_EXACT_SIZE) {
    const splits = countSplitsBySum(ranks, first.length);
    const tail = Math.min(sum(splits.subarray(0, rankSum + 1)), sum(splits.subarray(rankSum)));
    return Math.min(1, (2 * tail) / sum(splits));
  }
  const distance = Math.abs(rankSum - first.length * (values.length - 1));
  if (distance === 0) return 1;
  const spread = sum(ranks.map((rank) => (rank - (values.length - 1)) ** 2));
  const variance = (spread * first.length * second.length) / (values.length * (values.length - 1));
  return Math.max(normalTails((distance - 1) / Math.sqrt(variance)), least);
}

/** The p-value that groups of these sizes give when they do not overlap at all. */
export function leastPValue(firstSize: number, secondSize: number): number {
  let splits = 1;
  for (let taken = 1; taken <= firstSize; taken++) splits = (splits * (secondSize + taken)) / taken;
  return Math.min(1, 2 / splits);
}

/** Holm's correction: which of several tests pass, if the chance of any false alarm is to stay within `alpha`. */
export function passHolm(pValues: readonly number[], alpha: number): boolean[] {
  const firstFailure = [...pValues].sort((a, b) => a - b).find((p, index) => p * (pValues.length - index) > alpha);
  return pValues.map((p) => firstFailure === undefined || p < firstFailure);
}

/** For each sum, the number of ways to pick `size` of the ranks that have that sum. */
function countSplitsBySum(ranks: readonly number[], size: number): Float64Array {
  const width = size * Math.max(...ranks) + 1;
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
