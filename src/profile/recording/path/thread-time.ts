import { Account } from './account.js';
import type { EventLoop } from './event-loop.js';
import type { Path } from './path.js';
import { ThreadLog } from './thread-log.js';

/** The most accounts whose savings are followed. Each one makes every copy of a path longer. */
const MAX_COLUMNS = 32;
/** An account earns a column with this share of the time so far, so that small stages leave them to large ones. */
const COLUMN_SHARE = 0.01;
/** Asking about garbage collection takes some 40 µs, so it is done only after a stretch of code this long. */
const LONG_STRETCH_MS = 4;
/** It is also done this often, so that the answers do not pile up. */
const GC_CHECK_INTERVAL_MS = 250;

/** The unmeasured code on one side of a stream monitor. */
export interface StreamSide {
  computingMs: number;
}

/** Divides the thread's time between the accounts. */
export class ThreadTime {
  readonly outside = new Account(0);
  readonly gc = new Account(1);
  readonly accounts = [this.outside, this.gc];
  readonly log = new ThreadLog();
  readonly #loop: EventLoop;
  #columns = 0;
  #gcCheckedAt = 0;
  #shortPausesMs = 0;
  #side: StreamSide | undefined = undefined;
  #runner: Account | undefined = undefined;

  constructor(loop: EventLoop) {
    this.#loop = loop;
    this.outside.takeColumn(this.#columns++, 0, 0);
  }

  get totalMs(): number {
    return this.accounts.reduce((sum, account) => sum + account.threadMs, 0);
  }

  /** The share of all code's time that went to pauses of the collector whose moments are unknown. */
  get shortPausesShare(): number {
    const codeMs = this.totalMs - this.gc.threadMs;
    return codeMs > 0 ? Math.min(1, this.#shortPausesMs / codeMs) : 0;
  }

  get gcMs(): number {
    return this.gc.threadMs + (this.totalMs - this.gc.threadMs) * this.shortPausesShare;
  }

  newAccount(): Account {
    const account = new Account(this.accounts.length);
    this.accounts.push(account);
    return account;
  }

  /** Unmeasured code is on this side of a monitor from now on. The code of the stage that runs the stream counts too. */
  enterSide(side: StreamSide | undefined, runner: Account | undefined): void {
    this.#side = side;
    this.#runner = runner;
  }

  /** The account's code has held the thread from the end of the path until `to`. */
  charge(path: Path, account: Account, to: number): void {
    const ms = to - path.at;
    if (ms <= 0) return;
    if (ms >= LONG_STRETCH_MS || to - this.#gcCheckedAt >= GC_CHECK_INTERVAL_MS) {
      const pausedMs = this.checkGc(to, ms);
      if (pausedMs > 0) this.#hold(path, this.gc, path.at + pausedMs);
    }
    this.#hold(path, account, to);
  }

  /** Takes in the collector's pauses, and gives the length of those that lie in the stretch of code that just ran. */
  checkGc(now: number, stretchMs: number): number {
    this.#gcCheckedAt = now;
    let pausedMs = 0;
    for (const ms of this.#loop.takeGcPauses()) {
      // A long pause in any earlier stretch would have been found at that stretch's end.
      if (ms >= LONG_STRETCH_MS && pausedMs + ms <= stretchMs) pausedMs += ms;
      else this.#shortPausesMs += ms;
    }
    return pausedMs;
  }

  /** Has an account's savings followed, if it will have taken enough time to matter once it extends the path to `to`. */
  offerColumn(account: Account, path: Path, to: number): void {
    if (account.column !== undefined || this.#columns === MAX_COLUMNS || account === this.gc) return;
    // Early on, any time at all is a large share, so the last columns are kept for what is large later.
    const leastMs = Math.max(to * COLUMN_SHARE, 2 ** (this.#columns / 2 - 8));
    if (account.threadMs + account.waitMs + to - path.at < leastMs) return;
    const totals = path.chain.totals();
    const criticalMs = (totals.get(account.computing) ?? 0) + (totals.get(account.waiting) ?? 0);
    account.takeColumn(this.#columns++, path.at, criticalMs);
  }

  #hold(path: Path, account: Account, to: number): void {
    this.offerColumn(account, path, to);
    account.heldThread(to - path.at);
    if (this.#side && (account === this.outside || account === this.#runner)) this.#side.computingMs += to - path.at;
    this.log.add(account, to);
    path.compute(account, to);
  }
}
