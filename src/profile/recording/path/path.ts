import type { Account } from './account.js';
import { Chain, type Totals } from './chain.js';

/** Work that came from outside the process, such as a request, or that an interval brings. */
export interface Arrival {
  readonly by: 'http' | 'socket' | 'interval';
  /** The path when its first stage began, and how much of what followed has been counted. */
  start?: Path | undefined;
  counted?: { readonly end: Path; readonly totals: Totals } | undefined;
}

/**
 * How the program got to one moment: the chain of work and waits that decided when that was, and how much sooner it
 * would have been with each stage twice as fast, or free.
 *
 * The thread changes only its own path. What waits and calls keep are copies, which no one changes.
 */
export class Path {
  /** The moment, which is also the length of the chain. */
  at: number;
  chain: Chain;
  /** The account of the chain's last wait. */
  lastWaiter: Account | undefined;
  arrival: Arrival | undefined;
  /** The part of the chain in which a wait was over, and other code held the thread. */
  delayedMs: number;
  /** Milliseconds saved, in pairs by account's column: if halved, then if free. What is missing is 0. */
  private savings: number[];

  private constructor(at: number, chain: Chain, savings: number[]) {
    this.at = at;
    this.chain = chain;
    this.lastWaiter = undefined;
    this.arrival = undefined;
    this.delayedMs = 0;
    this.savings = savings;
  }

  static start(): Path {
    return new Path(0, Chain.empty(), []);
  }

  copy(): Path {
    const copy = new Path(this.at, this.chain, this.savings.slice());
    copy.lastWaiter = this.lastWaiter;
    copy.arrival = this.arrival;
    copy.delayedMs = this.delayedMs;
    return copy;
  }

  /** The thread ran an account's code until `to`. Halving that code would save `halvedShare` of the time. */
  compute(account: Account, to: number, halvedShare = 0.5): void {
    this.extend(account, account.computing, to, halvedShare);
  }

  wait(account: Account, to: number): void {
    this.extend(account, account.waiting, to, 0.5);
    this.lastWaiter = account;
  }

  /** This moment could not have come before the other, so it can be no sooner than the other would have been. */
  join(other: Path): void {
    const slackMs = Math.max(0, this.at - other.at);
    const { savings } = this;
    const limits = other.savings;
    for (let index = 0; index < savings.length; index++) {
      const limit = slackMs + (index < limits.length ? limits[index]! : 0);
      if (savings[index]! > limit) savings[index] = limit;
    }
  }

  /** Work has arrived from outside, and no faster stage would have brought it sooner. */
  arrive(arrival: Arrival): void {
    this.arrival = arrival;
    this.savings = [];
  }

  /** How much sooner this moment would have come. Undefined for an account that had no column by then. */
  savedMs({ column, columnSince }: Account, speed: 'halved' | 'free'): number | undefined {
    if (column === undefined || columnSince > this.at) return undefined;
    return this.savings[2 * column + Number(speed === 'free')] ?? 0;
  }

  private extend({ column }: Account, kind: number, to: number, halvedShare: number): void {
    const ms = to - this.at;
    if (ms <= 0) return;
    this.at = to;
    this.chain = this.chain.extend(kind, ms);
    if (column === undefined) return;
    const { savings } = this;
    while (savings.length <= 2 * column) savings.push(0, 0);
    savings[2 * column]! += ms * halvedShare;
    savings[2 * column + 1]! += ms;
  }
}

/** A path that stands for both moments in a `join`. The first is not before the second. */
export function bothPaths(later: Path, earlier: Path | undefined): Path {
  const both = later.copy();
  if (earlier !== undefined) both.join(earlier);
  return both;
}
