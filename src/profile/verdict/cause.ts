import type { CriticalPath } from '../profile.js';
import { QUEUED_RATIO } from '../tuning.js';
import { runsBackToBack, type StageProspect } from './prospects.js';

/** Why a stage is slow. With `concurrency`, `limit` is how many calls it works on at once, if that can be seen. */
export type Cause = { kind: 'computing' | 'waiting' } | { kind: 'concurrency'; limit: number | undefined };

export function causeOf(best: StageProspect, others: readonly StageProspect[], of: CriticalPath['of']): Cause {
  const { loop, peakCalls, activeMs } = best.stage;
  if (best.computing >= best.waiting) return { kind: 'computing' };
  if (loop === undefined || loop.keepsPace) return { kind: 'waiting' };
  if (best.sharesQueue === true || best.isFullOutOfSight) return { kind: 'concurrency', limit: undefined };
  // A stage that is measured around its queue has more calls in progress than it works on.
  const atWork = activeMs > 0 ? Math.ceil(loop.waitMs / activeMs - 0.25) : peakCalls;
  const limit = atWork < peakCalls / QUEUED_RATIO ? Math.max(1, atWork) : peakCalls;
  const full = of === 'call' ? best.part.waitingMs > loop.waitMs * QUEUED_RATIO : isFull(best, others);
  return full ? { kind: 'concurrency', limit } : { kind: 'waiting' };
}

/** Most calls began as another ended, and it was not just a loop that makes one call after another. */
function isFull({ stage }: StageProspect, others: readonly StageProspect[]): boolean {
  const ranBeside = ({ stage: { loop }, part }: StageProspect): boolean =>
    loop?.isWaitedFor === true && loop.waitMs > 2 * part.waitingMs;
  return runsBackToBack(stage) && (stage.peakCalls > 1 || others.some(ranBeside));
}
