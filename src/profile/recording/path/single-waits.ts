import type { Frame } from '../frame.js';
import type { Account } from './account.js';
import type { Origin } from './origin.js';
import type { Path } from './path.js';
import type { Turns } from './turns.js';

/** The most waits of one turn that are put right when it turns out whose the turn is. */
const MAX_CORRECTED_WAITS = 16;

/**
 * A wait that was started outside any call in progress, and may yet be for one. A queue starts the job of its next
 * caller in the context of the last, and a rate limiter has one interval for all.
 */
interface UnownedWait {
  readonly from: Path;
  readonly account: Account;
  readonly readyAt: number;
  readonly repeats: boolean;
  /** The waits that its turn has started. */
  readonly next: Origin[];
}

/** Follows the resources that stand for one wait each: timers, immediates and requests to libuv's pool. */
export class SingleWaits {
  readonly #turns: Turns;
  readonly #outside: Account;
  /** The wait that woke this turn, if it is not known yet whose it is. */
  #unowned: UnownedWait | undefined = undefined;

  constructor(turns: Turns, outside: Account) {
    this.#turns = turns;
    this.#outside = outside;
  }

  began(origin: Origin): void {
    if (this.#unowned !== undefined && this.#unowned.next.length < MAX_CORRECTED_WAITS) this.#unowned.next.push(origin);
  }

  /** The wait, which began at the end of `from` and was over at `earliest` or later, has woken the turn. */
  end(origin: Origin, from: Path, earliest: number, repeats = false): void {
    const { frame } = origin;
    const account = frame?.account ?? this.#outside;
    const readyAt = this.#turns.takeOver(from, account, earliest, this.#turns.current.beganAt);
    account.countWait(from, readyAt, 1);
    const unowned = frame === undefined ? repeats : !frame.active && !frame.isFlow;
    if (unowned) this.#unowned = { from, account, readyAt, repeats, next: repeats ? [origin] : [] };
  }

  turnEnded(): void {
    this.#unowned = undefined;
  }

  /** The first call that an unowned wait resumes or ends is the one that it was for. */
  reassignWaitToCall({ waitsAlone, record, followed: { path: lastRan } }: Frame): void {
    if (this.#unowned === undefined) return;
    const { from, account, readyAt, repeats, next } = this.#unowned;
    // A call whose code has run since the wait began was waiting for something else, unless it waits for a next tick.
    if (!waitsAlone || lastRan === undefined || lastRan.at > (repeats ? readyAt : from.at)) return;
    this.#unowned = undefined;
    const owner = record.account;
    if (owner === undefined || owner === account) return;
    account.countWait(from, readyAt, -1);
    owner.countWait(from, readyAt, 1);
    const turns = this.#turns;
    const now = turns.path.at;
    for (const origin of next) {
      turns.takeOver(from, owner, readyAt, origin.path?.at ?? now);
      origin.path = turns.path;
    }
    turns.takeOver(from, owner, readyAt, now);
    if (!repeats) return;
    owner.countTick();
    turns.path.join(lastRan);
  }
}
