import { ARRIVAL_WEIGHT, STOPPED_LOOP_SHARE } from '../../tuning.js';
import type { Account } from './account.js';
import { Chain, type Totals } from './chain.js';

/** Work that came from outside the process, such as a request, or that an interval brings. */
export interface Arrival {
  readonly by: 'http' | 'socket' | 'interval';
  readonly socket?: object;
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
  /** The account of the chain's last wait. */
  lastWaiter: Account | undefined;
  arrival: Arrival | undefined;
  /** Milliseconds saved, in pairs by account's column: if halved, then if free. What is missing is 0. */
  private savings: number[];
  /** The chain's last link stays open, so that code which goes on holding the thread allocates nothing. */
  private closed: Chain;
  private openKind = 0;
  private openMs = 0;

  private constructor(at: number, chain: Chain, savings: number[]) {
    this.at = at;
    this.closed = chain;
    this.lastWaiter = undefined;
    this.arrival = undefined;
    this.savings = savings;
  }

  static start(): Path {
    return new Path(0, Chain.empty(), []);
  }

  get chain(): Chain {
    return this.openMs > 0 ? this.closed.extend(this.openKind, this.openMs) : this.closed;
  }

  copy(): Path {
    const copy = new Path(this.at, this.closed, this.savings.slice());
    copy.openKind = this.openKind;
    copy.openMs = this.openMs;
    copy.lastWaiter = this.lastWaiter;
    copy.arrival = this.arrival;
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

  /** Whether each path would be mostly saved by speeding up its own accounts, and hardly at all by the other's. */
  sharesNothingWith(other: Path): boolean {
    let [ownMs, otherMs, sharedMs] = [0, 0, 0];
    for (let index = 1; index < Math.max(this.savings.length, other.savings.length); index += 2) {
      const own = this.savings[index] ?? 0;
      const others = other.savings[index] ?? 0;
      ownMs += own;
      otherMs += others;
      sharedMs += Math.min(own, others);
    }
    return ownMs > this.at / 2 && otherMs > other.at / 2 && sharedMs < this.at * STOPPED_LOOP_SHARE;
  }

  /** Work has arrived from outside. If the program had to wait for it, no faster stage would have brought it sooner. */
  arrive(arrival: Arrival, waitedMs = Infinity): void {
    this.arrival = arrival;
    const lostMs = arrival.by === 'http' ? Infinity : waitedMs * ARRIVAL_WEIGHT;
    const { savings } = this;
    for (let index = 0; index < savings.length; index++) savings[index] = Math.max(0, savings[index]! - lostMs);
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
    if (kind !== this.openKind) {
      this.closed = this.chain;
      this.openKind = kind;
      this.openMs = 0;
    }
    this.openMs += ms;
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
