import type { Account } from './account.js';
import { addTo, type Totals } from './chain.js';
import type { Path } from './path.js';

/** Fewer arrivals than this are a program's own business, such as a greeting on a new connection. */
const LEAST_ARRIVALS = 3;

/** The milliseconds that a faster stage would have saved. */
export interface Saving {
  halvedMs: number;
  freeMs: number;
}

/** Adds up the critical paths of a service's outermost calls: those that work from outside led to. */
export class ServedCalls {
  readonly totals: Totals = new Map();
  readonly savings = new Map<Account, Saving>();
  readonly #accounts: readonly Account[];
  #arrivals = 0;
  #overHttp = false;
  #servedMs = 0;
  #otherMs = 0;

  constructor(accounts: readonly Account[]) {
    this.#accounts = accounts;
  }

  /** Whether most of the outermost calls' time was spent on work that arrived. */
  isService(hasStreams: boolean): boolean {
    // A stream that is fed by a socket holds the socket back, so it has a run to shorten.
    const enough = this.#overHttp || (this.#arrivals >= LEAST_ARRIVALS && !hasStreams);
    return enough && this.#servedMs > this.#otherMs;
  }

  /** Notes an outermost call that nothing from outside led to. */
  addOther(ms: number): void {
    this.#otherMs += ms;
  }

  add(start: Path, end: Path, isFirst: boolean): void {
    if (isFirst) this.#arrivals++;
    this.#overHttp ||= start.arrival?.overHttp === true;
    this.#servedMs += end.at - start.at;
    const own: Totals = new Map();
    end.chain.addTail(end.at - start.at, start.chain, own);
    for (const [kind, ms] of own) {
      addTo(this.totals, kind, ms);
      const account = this.#accounts[kind >> 1];
      if (account === undefined || (kind === account.waiting && own.has(account.computing))) continue;
      const criticalMs = (own.get(account.computing) ?? 0) + (own.get(account.waiting) ?? 0);
      let saving = this.savings.get(account);
      if (saving === undefined) this.savings.set(account, (saving = { halvedMs: 0, freeMs: 0 }));
      // The savings suppose that work keeps its times of arrival, so that a queue melts away. Clients that wait for
      // their answers would send more instead, and the stage's share of the call is right for them.
      saving.halvedMs += Math.min(criticalMs / 2, savedBetween(start, end, account, 'halved'));
      saving.freeMs += Math.min(criticalMs, savedBetween(start, end, account, 'free'));
    }
  }
}

function savedBetween(start: Path, end: Path, account: Account, speed: 'halved' | 'free'): number {
  return Math.max(0, (end.savedMs(account, speed) ?? Infinity) - (start.savedMs(account, speed) ?? 0));
}
