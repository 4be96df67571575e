import type { Account } from '../recording/path/account.js';
import type { AccountReading, PathReading } from '../recording/path/path-reading.js';
import type { Recording } from '../recording/recorder.js';
import type { StageRecord } from '../recording/stage-record.js';
import { shareOf } from '../report/format-figures.js';

/** Where the thread is busier than this, thread time decides. */
const SATURATED = 0.9;

/** What speeding up one stage, or the code outside all stages, would bring. Shares are of the critical path. */
export interface Prospect {
  readonly account: Account;
  readonly times: AccountReading;
  readonly share: number;
  readonly ifHalved: number;
  readonly ifFree: number;
}

export interface StageProspect extends Prospect {
  readonly record: StageRecord;
  /** The time that the stage needs for all its calls, at the concurrency that it had. */
  readonly demandMs: number;
}

/** Predicts the gains, best first: the savings along the critical path, as far as the thread and other stages allow. */
export function prospectsOf(
  { wallMs, records }: Recording,
  path: PathReading,
): { stages: StageProspect[]; outside: Prospect } {
  const { of, totalMs } = path.criticalPath;
  const idleMs = Math.max(0, wallMs - path.threadMs);
  const saturated = path.threadMs > wallMs * SATURATED;
  const timed = records.flatMap((record) => {
    const { account, active, self } = record;
    if (account === undefined || active.peak === 0) return [];
    const times = path.of(account);
    const workMs = times.threadMs + account.waitMs / active.peak;
    return [{ record, account, times, demandMs: record.stream ? workMs : Math.min(workMs, self.coveredMs) }];
  });
  // The busiest two are enough, because one of them is not the stage that is being sped up.
  const limiting = timed
    .filter(({ record, account }) => of === 'run' && hasFixedPlaces(record, account))
    .filter(({ record }) => !path.finished || record.active.count === 0)
    .sort((a, b) => b.demandMs - a.demandMs)
    .slice(0, 2);

  const prospect = (account: Account, times: AccountReading): Prospect => {
    const roomMs = wallMs - (limiting.find((other) => other.account !== account)?.demandMs ?? 0);
    const gain = (savedMs: number, part: number): number => {
      // Shorter waits can take away only time in which the thread had nothing to do.
      const threadRoomMs = part * account.threadMs + Math.min(idleMs, part * times.waitingMs);
      // The queue for a full thread shrinks by all the work that is saved, even by what ran while the path waited.
      const unqueuedMs = saturated ? Math.min(part * account.threadMs, path.delayedMs) : 0;
      const most = of === 'run' || saturated ? shareOf(Math.max(0, Math.min(roomMs, threadRoomMs)), wallMs) : 1;
      return Math.min(shareOf(Math.max(savedMs, unqueuedMs), totalMs), most);
    };
    const share = shareOf(times.computingMs + times.waitingMs, totalMs);
    return { account, times, share, ifHalved: gain(times.halvedMs, 0.5), ifFree: gain(times.freeMs, 1) };
  };

  const stages = timed.map((each) => ({ ...each, ...prospect(each.account, each.times) }));
  return {
    stages: stages.sort((a, b) => worth(b) - worth(a) || b.share - a.share),
    outside: prospect(path.outside, path.of(path.outside)),
  };
}

/** One figure to rank by, on the scale of `ifHalved`. Halving counts most, because few stages can be made free. */
export function worth({ ifHalved, ifFree }: Prospect): number {
  return (2 * ifHalved + ifFree / 2) / 3;
}

/** A stage that no one waits for limits nothing. */
export function isWaitedFor({ awaited, callsBack }: Account): boolean {
  return awaited || callsBack;
}

/** Whether most of the stage's calls began just as another of them ended. */
export function runsBackToBack({ calls }: StageRecord, { waits, backToBackWaits }: Account): boolean {
  const waitsWithinCalls = Math.max(0, waits - calls);
  return waits > 0 && backToBackWaits - waitsWithinCalls >= Math.min(calls, waits) / 2;
}

/**
 * Whether the most calls that a stage had at once is the most that it takes. A limit on concurrency shows as calls that
 * begin as others end, or as a first burst that is never exceeded.
 */
function hasFixedPlaces(record: StageRecord, account: Account): boolean {
  const { peak } = record.active;
  const limited = peak === 1 || peak === account.firstBurst || runsBackToBack(record, account);
  return isWaitedFor(account) && (record.stream?.serial ?? limited);
}
