import { isMainThread } from 'node:worker_threads';

/** A pool ends its workers without warning, and the slice under way is lost then. */
const SHORTEST_MS = isMainThread ? 1000 : 200;
/** This bounds the samples that V8 holds. */
const LONGEST_MS = 120_000;
/** A slice is this many times as long as a restart takes: the first in a young run, and the second later. */
const [LEAST_PER_COST, MOST_PER_COST] = [40, 100];

/**
 * How long to sample before the samples are read. Restarts take 1% of a long run. A young run has shorter slices, so
 * that a kill loses no more than about half of it.
 */
export function sliceLengthMs(restartMs: number, ageMs: number): number {
  const lengthMs = Math.min(Math.max(ageMs, restartMs * LEAST_PER_COST), restartMs * MOST_PER_COST);
  return Math.min(Math.max(lengthMs, SHORTEST_MS), LONGEST_MS);
}
