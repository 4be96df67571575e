import { addTo } from '../../../platform/sums.js';
import type { ServedFigures } from '../../verdict/figures.js';
import type { Account } from './account.js';
import type { Totals } from './chain.js';
import type { Arrival, Path } from './path.js';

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
  #source: ServedFigures['source'] = 'loop';
  #firstSocket: object | undefined = undefined;
  #otherMs = 0;

  constructor(accounts: readonly Account[]) {
    this.#accounts = accounts;
  }

  /** The socket that the first work came on. */
  get firstSocket(): object | undefined {
    return this.#firstSocket;
  }

  figures(): Omit<ServedFigures, 'path'> {
    return { arrivals: this.#arrivals, source: this.#source, otherMs: this.#otherMs };
  }

  /** Notes an outermost call that nothing from outside led to. */
  addOther(ms: number): void {
    this.#otherMs += ms;
  }

  /** A call begins for this arrival. An earlier one stays as it has been counted. */
  begin(arrival: Arrival, path: Path, inListener: boolean): void {
    if (arrival.start === undefined) this.#arrivals++;
    this.#firstSocket ??= arrival.socket;
    if (arrival.by === 'http' || this.#source === 'http') this.#source = 'http';
    else if (arrival.socket !== this.#firstSocket) this.#source = 'sockets';
    else if (inListener && this.#source === 'loop') this.#source = 'listener';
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
