import { formatSignificant, formatWait } from '../../reporting/format-number.js';

/** Past this share, a speed-up would rest on a remainder too small to trust. */
const NEARLY_ALL = 0.99;

/** Says the most that could be gained by taking `savedMs` out of a run. */
export function gainClause(savedMs: number, wallMs: number): string {
  if (savedMs > wallMs * NEARLY_ALL) return `fixing it could save at most the whole ${formatWait(wallMs)}`;
  const factor = formatSignificant(wallMs / (wallMs - savedMs), 2);
  const speedUp = factor === '1' ? '' : `, making the run ${factor} times as fast`;
  return `fixing it could save at most ${formatWait(savedMs)} of ${formatWait(wallMs)}${speedUp}`;
}
