import { compareRuns, type Comparison } from './compare-runs.js';
import type { RunFigures } from './run-figures.js';

const DEFAULT_RUNS = 10;

/** Makes one run of one side. Gives the signal instead if one interrupts it. */
export type RunSide = (side: 'before' | 'after', round: number, rounds: number) => Promise<RunFigures | NodeJS.Signals>;

/**
 * Runs the two sides in turn, so that a machine that gets slower or faster does so for both, and compares them.
 *
 * With no count given, a close call gets as many runs again, once. Each of the two comparisons has at most a 2.5% chance
 * of taking noise for a slowdown, so together they stay within 5%.
 */
export async function alternateRuns(
  runSide: RunSide,
  count: number | undefined,
  threshold: number,
): Promise<Comparison | NodeJS.Signals> {
  const runs = { before: [] as RunFigures[], after: [] as RunFigures[] };
  const compareAfter = async (rounds: number): Promise<Comparison | NodeJS.Signals> => {
    for (let round = runs.after.length + 1; round <= rounds; round++) {
      for (const side of ['before', 'after'] as const) {
        const run = await runSide(side, round, rounds);
        if (typeof run === 'string') return run;
        runs[side].push(run);
      }
    }
    return compareRuns(runs.before, runs.after, threshold);
  };
  const first = await compareAfter(count ?? DEFAULT_RUNS);
  return count === undefined && typeof first !== 'string' && first.isCloseCall ? compareAfter(2 * DEFAULT_RUNS) : first;
}
