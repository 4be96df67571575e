// Compares a verdict with what the experiments found.

/** Stands for a program's unmeasured work among its `stages`. */
export const OUTSIDE = 'outside';

/** With less than this to gain from making any one part free, there is no bottleneck. */
const LEAST_GAIN = 0.1;
/** Parts whose halving saves this much of what the best one's does are as good as tied with it. */
const TIED = 0.8;
/** A share in a verdict is contradicted if the experiment's is further from it than this: if halved, and if free. */
const TOLERANCES = [0.15, 0.2];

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
  const contradicted = errors?.some((error, index) => error > TOLERANCES[index]) || contradicts(gains, verdict);
  const shown = noBottleneck ? undefined : leaders.includes(truth) ? truth : best;
  return { outcome, best: shown, named, errors, contradicted };
}

/** Checks what a verdict that names no stage says: that none helps, or how much its candidates would. */
function contradicts(gains, { text, headroom }) {
  const stages = gains.filter(({ stage }) => stage !== OUTSIDE);
  const bound = headroom === undefined ? Number(/about <?(\d+)% of .* at most/.exec(text)?.[1]) / 100 : 0;
  return stages.some(({ stage, ifHalved, ifFree }) => {
    const match = new RegExp(`(\\d+)% for ${stage}\\b|${stage}\\S* matters most\\D*(\\d+)%`).exec(text);
    const claimed = Number(match?.[1] ?? match?.[2]) / 100;
    return ifFree > bound + TOLERANCES[1] || Math.abs(claimed - ifHalved) > TOLERANCES[0];
  });
}
