import type { CriticalPath } from '../../profile.js';
import type { Account } from './account.js';
import type { Totals } from './chain.js';
import { Path } from './path.js';
import type { ServedCalls } from './served-calls.js';
import type { ThreadTime } from './thread-time.js';

/** One account's figures. The savings leave aside the limits of the thread and of other stages. */
export interface AccountReading {
  readonly halvedMs: number;
  readonly freeMs: number;
  readonly threadMs: number;
  readonly computingMs: number;
  readonly waitingMs: number;
}

/** Thread time and the critical path at one moment. */
export interface PathReading {
  readonly threadMs: number;
  readonly gcMs: number;
  readonly criticalPath: CriticalPath;
  /** The part of a run's critical path that was a wait for the thread. */
  readonly delayedMs: number;
  /** The path is that of the code that asked for it, so any call still in progress was not waited for. */
  readonly finished: boolean;
  readonly outside: Account;
  readonly of: (account: Account) => AccountReading;
}

/** Reads the figures off the run's final path, or off the calls of a service. */
export function readPath(time: ThreadTime, source: Path | ServedCalls, finished: boolean): PathReading {
  const { outside, gc, accounts } = time;
  const totals = source instanceof Path ? source.chain.totals() : source.totals;
  const threadMs = sum(accounts.map((account) => account.threadMs));
  // Short pauses are taken from all code alike.
  const codeMs = threadMs - gc.threadMs;
  const gcShare = codeMs > 0 ? Math.min(1, time.shortPausesMs / codeMs) : 0;
  const criticalCodeMs = sum(accounts.map((account) => (account === gc ? 0 : msIn(totals, account.computing))));

  const of = (account: Account): AccountReading => {
    const computingMs = msIn(totals, account.computing) * (1 - gcShare);
    const waitingMs = msIn(totals, account.waiting);
    const saving =
      source instanceof Path
        ? {
            halvedMs: savedOn(source, account, 'halved') ?? (computingMs + waitingMs) / 2,
            freeMs: savedOn(source, account, 'free') ?? computingMs + waitingMs,
          }
        : {
            halvedMs: msIn(source.savedIfHalved, account.computing),
            freeMs: msIn(source.savedIfFree, account.computing),
          };
    return { threadMs: account.threadMs * (1 - gcShare), computingMs, waitingMs, ...saving };
  };

  return {
    threadMs,
    gcMs: gc.threadMs + codeMs * gcShare,
    criticalPath: {
      of: source instanceof Path ? 'run' : 'call',
      totalMs: sum([...totals.keys()].map((kind) => msIn(totals, kind))),
      outsideComputingMs: of(outside).computingMs,
      outsideWaitingMs: of(outside).waitingMs,
      gcMs: msIn(totals, gc.computing) + criticalCodeMs * gcShare,
    },
    delayedMs: source instanceof Path ? source.delayedMs : 0,
    finished,
    outside,
    of,
  };
}

function savedOn(path: Path, account: Account, speed: 'halved' | 'free'): number | undefined {
  const savedMs = path.savedMs(account, speed);
  return savedMs === undefined ? undefined : savedMs + account.criticalBeforeColumnMs * (speed === 'free' ? 1 : 0.5);
}

/** Sums that have had parts replaced can be a rounding error below 0. */
function msIn(totals: Totals, kind: number): number {
  return Math.max(0, totals.get(kind) ?? 0);
}

function sum(values: readonly number[]): number {
  return values.reduce((total, value) => total + value, 0);
}
