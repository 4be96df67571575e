import { formatSignificant, formatWait } from '../../../reporting/format-number.js';
import type { Recording } from '../../recording/recorder.js';
import type { StageRecord } from '../../recording/stage-record.js';

/** Past this share, a speed-up would rest on a remainder too small to trust. */
const NEARLY_ALL = 0.99;

/** A stage's self time, but no more than leaves time for each other flow that takes its elements one by one. */
export function mostSavedMs({ wallMs, records }: Recording, stage: StageRecord): number {
  const serial = records.filter((other) => other !== stage && other.stream?.serial === true);
  return Math.min(stage.self.coveredMs, ...serial.map(({ self }) => wallMs - self.coveredMs));
}

/** Says the most that could be gained by taking `savedMs` out of a run. */
export function gainClause(savedMs: number, wallMs: number, bound = 'at most'): string {
  if (savedMs > wallMs * NEARLY_ALL) return `fixing it could save at most the whole ${formatWait(wallMs)}`;
  const factor = formatSignificant(wallMs / (wallMs - savedMs), 2);
  const speedUp = factor === '1' ? '' : `, making the run ${factor} times as fast`;
  return `fixing it could save ${bound} ${formatWait(savedMs)} of ${formatWait(wallMs)}${speedUp}`;
}
