// Compares a verdict with what the experiments found.

/** Stands for a program's unmeasured work among its `stages`. */
export const OUTSIDE = 'outside';

/** With less than this to gain from making any one part free, there is no bottleneck. */
const LEAST_GAIN = 0.1;
/** Parts whose halving saves this much of what the best one's does are as good as tied with it. */
const TIED = 0.8;

/**
 * - `right`: it names the best part or one tied with it. Where there is a tie or no bottleneck, naming none is right.
 * - `none`: it names nothing, although one part stands out.
 * - `wrong`: it names another part.
 */
export function score(program, { gains }, { bottleneck, verdict }) {
  const ranked = [...gains].sort((a, b) => b.ifHalved + b.ifFree / 4 - (a.ifHalved + a.ifFree / 4));
  const [best] = ranked;
  const leaders = ranked.filter((each) => each === best || each.ifHalved >= best.ifHalved * TIED);
  const noBottleneck = best.ifFree < LEAST_GAIN;
  // A stream's stage has its method after its name.
  const named =
    bottleneck?.split('.')[0] ?? (verdict.kind === 'outside' || verdict.kind === 'segment' ? OUTSIDE : undefined);
  const truth = gains.find(({ stage }) => stage === named);

  let outcome;
  if (named === undefined) outcome = noBottleneck || leaders.length > 1 ? 'right' : 'none';
  else if (named === OUTSIDE && noBottleneck) outcome = 'right';
  else if (named === OUTSIDE && truth === undefined) outcome = 'none';
  else outcome = !noBottleneck && leaders.includes(truth) ? 'right' : 'wrong';
  if (outcome === 'right' && program.segment !== undefined) {
    const place = `${verdict.after ?? ''}..${verdict.before ?? ''}`;
    if (place !== program.segment) outcome = verdict.kind === 'segment' ? 'wrong' : 'none';
  }

  const { gain } = verdict;
  const errors = gain && truth && [gain.ifHalved - truth.ifHalved, gain.ifFree - truth.ifFree].map(Math.abs);
  return { outcome, best: noBottleneck ? undefined : leaders.includes(truth) ? truth : best, named, errors };
}
