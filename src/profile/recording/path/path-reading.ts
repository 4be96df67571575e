import { sum } from '../../../platform/sums.js';
import type { AccountFigures, PathFigures, PathPart } from '../../verdict/figures.js';
import type { Account } from './account.js';
import type { Totals } from './chain.js';
import { Path } from './path.js';
import type { ServedCalls } from './served-calls.js';
import type { ThreadTime } from './thread-time.js';

/** Reads the figures of the stages' accounts off the run's final path, or off the calls of a service. */
export function readPath(time: ThreadTime, source: Path | ServedCalls, stages: readonly Account[]): PathFigures {
  const { gc, accounts, shortPausesShare } = time;
  const totals = source instanceof Path ? source.chain.totals() : source.totals;
  const codeMs = sum(accounts.map((account) => (account === gc ? 0 : msIn(totals, account.computing))));

  const partOf = (account: Account): PathPart => {
    const computingMs = msIn(totals, account.computing) * (1 - shortPausesShare);
    const waitingMs = msIn(totals, account.waiting);
    const [halvedMs, freeMs] =
      source instanceof Path
        ? [savedOn(source, account, 'halved'), savedOn(source, account, 'free')]
        : [msIn(source.savedIfHalved, account.computing), msIn(source.savedIfFree, account.computing)];
    const criticalMs = computingMs + waitingMs;
    return { computingMs, waitingMs, halvedMs: halvedMs ?? criticalMs / 2, freeMs: freeMs ?? criticalMs };
  };

  const outside = partOf(time.outside);
  return {
    criticalPath: {
      of: source instanceof Path ? 'run' : 'call',
      totalMs: sum([...totals.keys()].map((kind) => msIn(totals, kind))),
      outsideComputingMs: outside.computingMs,
      outsideWaitingMs: outside.waitingMs,
      gcMs: msIn(totals, gc.computing) + codeMs * shortPausesShare,
    },
    stages: stages.map(partOf),
    outside,
  };
}

/** Reads what is known of an account apart from any path. */
export function readAccount(time: ThreadTime, account: Account): AccountFigures {
  return { ...account.figures(), threadMs: account.threadMs * (1 - time.shortPausesShare) };
}

function savedOn(path: Path, account: Account, speed: 'halved' | 'free'): number | undefined {
  const savedMs = path.savedMs(account, speed);
  return savedMs === undefined ? undefined : savedMs + account.criticalBeforeColumnMs * (speed === 'free' ? 1 : 0.5);
}

/** Sums that have had parts replaced can be a rounding error below 0. */
function msIn(totals: Totals, kind: number): number {
  return Math.max(0, totals.get(kind) ?? 0);
}
