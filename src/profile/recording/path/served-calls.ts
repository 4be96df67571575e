import type { Account } from './account.js';
import { addTo, type Totals } from './chain.js';
import type { Arrival, Path } from './path.js';

/** Fewer arrivals than this are a program's own business, such as a greeting on a new connection. */
const LEAST_ARRIVALS = 3;

/**
 * Adds up the critical paths of a service's calls. One call reaches from the start of the first outermost stage that an
 * arrival leads to until the end of the last, so that a queue between two of them is part of it.
 */
export class ServedCalls {
  readonly totals: Totals = new Map();
  /** The milliseconds that a faster stage would have saved, by its account's `computing` number. */
  readonly savedIfHalved: Totals = new Map();
  readonly savedIfFree: Totals = new Map();
  readonly #accounts: readonly Account[];
  #arrivals = 0;
  #overHttp = false;
  #servedMs = 0;
  #otherMs = 0;

  constructor(accounts: readonly Account[]) {
    this.#accounts = accounts;
  }

  get servedMs(): number {
    return this.#servedMs;
  }

  /** Whether most of the outermost calls' time, with `moreOtherMs` added, was spent on work that arrived. */
  isService(hasStreams: boolean, moreOtherMs = 0): boolean {
    // A stream that is fed by a socket holds the socket back, so it has a run to shorten.
    const enough = this.#overHttp || (this.#arrivals >= LEAST_ARRIVALS && !hasStreams);
    return enough && this.#servedMs > this.#otherMs + moreOtherMs;
  }

  /** Notes an outermost call that nothing from outside led to. */
  addOther(ms: number): void {
    this.#otherMs += ms;
  }

  /** A call begins for this arrival. An earlier one stays as it has been counted. */
  begin(arrival: Arrival, path: Path): void {
    if (arrival.start === undefined) this.#arrivals++;
    this.#overHttp ||= arrival.by === 'http';
    arrival.start = path.copy();
    // Arrivals that pointed to each other would all stay alive.
    arrival.start.arrival = arrival.counted = undefined;
  }

  /** The arrival's call has gone on until the end of this path, which replaces what was counted of it before. */
  extend(arrival: Arrival, path: Path): void {
    const { start, counted } = arrival;
    if (start === undefined) return;
    if (counted !== undefined) this.#count(start, counted.end, counted.totals, -1);
    const totals: Totals = new Map();
    path.chain.addTail(path.at - start.at, start.chain, totals);
    const end = path.copy();
    end.arrival = undefined;
    arrival.counted = { end, totals };
    this.#count(start, end, totals, 1);
  }

  #count(start: Path, end: Path, totals: Totals, sign: 1 | -1): void {
    this.#servedMs += sign * (end.at - start.at);
    for (const [kind, ms] of totals) {
      addTo(this.totals, kind, sign * ms);
      const account = this.#accounts[kind >> 1];
      if (account === undefined || (kind === account.waiting && totals.has(account.computing))) continue;
      const criticalMs = (totals.get(account.computing) ?? 0) + (totals.get(account.waiting) ?? 0);
      const savedMs = (speed: 'halved' | 'free'): number =>
        Math.max(0, (end.savedMs(account, speed) ?? Infinity) - (start.savedMs(account, speed) ?? 0));
      // The savings suppose that work keeps its times of arrival, so that a queue melts away. Clients that wait for
      // their answers would send more instead, and the stage's share of the call is right for them.
      addTo(this.savedIfHalved, account.computing, sign * Math.min(criticalMs / 2, savedMs('halved')));
      addTo(this.savedIfFree, account.computing, sign * Math.min(criticalMs, savedMs('free')));
    }
  }
}
