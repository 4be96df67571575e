import type { CriticalPath } from '../../profile.js';
import type { Account } from './account.js';
import { Path } from './path.js';
import type { Saving, ServedCalls } from './served-calls.js';
import type { ThreadTime } from './thread-time.js';

/** One account's figures. The savings leave aside the limits of the thread and of other stages. */
export interface AccountReading extends Saving {
  readonly threadMs: number;
  readonly computingMs: number;
  readonly waitingMs: number;
}

/** Thread time and the critical path at one moment. */
export interface PathReading {
  readonly threadMs: number;
  readonly gcMs: number;
  readonly criticalPath: CriticalPath;
  readonly outside: Account;
  readonly of: (account: Account) => AccountReading;
}

/** Reads the figures off the run's final path, or off the calls of a service. */
export function readPath(time: ThreadTime, source: Path | ServedCalls): PathReading {
  const { outside, gc, accounts } = time;
  const totals = source instanceof Path ? source.chain.totals() : source.totals;
  const threadMs = sum(accounts.map((account) => account.threadMs));
  // Short pauses are taken from all code alike.
  const codeMs = threadMs - gc.threadMs;
  const gcShare = codeMs > 0 ? Math.min(1, time.shortPausesMs / codeMs) : 0;
  const criticalCodeMs = sum(accounts.map((account) => (account === gc ? 0 : (totals.get(account.computing) ?? 0))));

  const of = (account: Account): AccountReading => {
    const computingMs = (totals.get(account.computing) ?? 0) * (1 - gcShare);
    const waitingMs = totals.get(account.waiting) ?? 0;
    const saving =
      source instanceof Path
        ? {
            halvedMs: source.savedMs(account, 'halved') ?? (computingMs + waitingMs) / 2,
            freeMs: source.savedMs(account, 'free') ?? computingMs + waitingMs,
          }
        : (source.savings.get(account) ?? { halvedMs: 0, freeMs: 0 });
    return { threadMs: account.threadMs * (1 - gcShare), computingMs, waitingMs, ...saving };
  };

  return {
    threadMs,
    gcMs: gc.threadMs + codeMs * gcShare,
    criticalPath: {
      of: source instanceof Path ? 'run' : 'call',
      totalMs: sum([...totals.values()]),
      outsideComputingMs: of(outside).computingMs,
      outsideWaitingMs: of(outside).waitingMs,
      gcMs: (totals.get(gc.computing) ?? 0) + criticalCodeMs * gcShare,
    },
    outside,
    of,
  };
}

function sum(values: readonly number[]): number {
  return values.reduce((total, value) => total + value, 0);
}
