import type { CriticalPath } from '../profile.js';
import { isWaitedFor, runsBackToBack, type StageProspect } from './prospects.js';

/** In a service, calls queue if the stage's critical time is this many times the time that it worked. */
const QUEUED_RATIO = 1.5;

/** Why a stage is slow. With `concurrency`, `places` is how many calls it works on at once, if that can be seen. */
export type Cause = { kind: 'computing' | 'waiting' } | { kind: 'concurrency'; places: number | undefined };

export function causeOf(stage: StageProspect, others: readonly StageProspect[], of: CriticalPath['of']): Cause {
  const { account, times, record } = stage;
  if (times.computingMs >= times.waitingMs) return { kind: 'computing' };
  if (account.keepsPace) return { kind: 'waiting' };
  if (account.queue.found) return { kind: 'concurrency', places: undefined };
  const { peak, coveredMs } = record.active;
  // A stage that is measured around its queue has more calls in progress than places.
  const atWork = coveredMs > 0 ? Math.ceil(account.waitMs / coveredMs - 0.25) : peak;
  const places = atWork < peak / QUEUED_RATIO ? Math.max(1, atWork) : peak;
  const full = of === 'call' ? times.waitingMs > account.waitMs * QUEUED_RATIO : isFull(stage, others);
  return full ? { kind: 'concurrency', places } : { kind: 'waiting' };
}

/** Most calls began as another ended, and it was not just a loop that makes one call after another. */
function isFull({ account, record }: StageProspect, others: readonly StageProspect[]): boolean {
  if (!runsBackToBack(record, account)) return false;
  const ranBeside = (other: StageProspect): boolean =>
    isWaitedFor(other.account) && other.account.waitMs > 2 * other.times.waitingMs;
  return record.active.peak > 1 || others.some(ranBeside);
}
