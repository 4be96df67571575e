import { HALVED_SHARE_OF_DELAY } from '../../tuning.js';
import type { Account } from './account.js';
import type { Resource, ResourceKind } from './event-loop.js';
import type { LoopActivity } from './loop-activity.js';
import { Path } from './path.js';
import type { ThreadTime } from './thread-time.js';

/** One callback of the event loop, with the continuations that follow it. */
export interface Turn {
  readonly number: number;
  readonly beganAt: number;
  /** The I/O that woke it was not over before this moment. */
  readonly polledAt: number;
  /** The thread time of the code outside all stages when it began. */
  readonly outsideMs: number;
  readonly kind: ResourceKind;
  readonly resource: Resource;
  /** It is that of a timer which does not keep the process alive. */
  readonly inBackground: boolean;
}

/** Keeps the turn that is under way, and the thread's own path. */
export class Turns {
  #turn: Turn = { number: 0, beganAt: 0, polledAt: 0, outsideMs: 0, kind: 'scope', resource: {}, inBackground: false };
  #path = Path.start();
  #foreground = this.#path;
  #waitedFrom = 0;
  readonly #time: ThreadTime;
  readonly #activity: LoopActivity;

  constructor(time: ThreadTime, activity: LoopActivity) {
    this.#time = time;
    this.#activity = activity;
  }

  get current(): Turn {
    return this.#turn;
  }

  get path(): Path {
    return this.#path;
  }

  /** The path of the latest earlier turn that was not in the background. */
  get foreground(): Path {
    return this.#foreground;
  }

  /** When the wait that woke the turn began. */
  get waitedFrom(): number {
    return this.#waitedFrom;
  }

  /** Begins a turn. Its path is still that of the last, until `takeOver` gives it its own. */
  next(kind: ResourceKind, resource: Resource, now: number, sleptMs: number): void {
    this.#time.charge(this.#path, this.#time.outside, now - sleptMs);
    if (sleptMs > 0) this.#time.log.add(undefined, now);
    if (!this.#turn.inBackground) this.#foreground = this.#path;
    const inBackground = kind === 'timer' && resource.hasRef?.() === false;
    const { polledAt } = this.#activity;
    const outsideMs = this.#time.outside.threadMs;
    this.#turn = { number: this.#turn.number + 1, beganAt: now, polledAt, outsideMs, kind, resource, inBackground };
  }

  /** The unmeasured code that has run in this turn has only read a reply for this account, and so was its code. */
  giveCodeTo(account: Account): void {
    const { outside, log } = this.#time;
    const ms = outside.threadMs - this.#turn.outsideMs;
    outside.heldThread(-ms);
    account.heldThread(ms);
    log.reassign(outside, account, this.#turn.beganAt);
  }

  /**
   * Makes the thread's path that of a wait which was over at `earliest` or later, and gives the moment when it was.
   * From then until the turn began, it was ready, and delayed by whoever held the thread.
   */
  takeOver(from: Path, account: Account, earliest: number, now: number): number {
    const { beganAt } = this.#turn;
    const readyAt = Math.max(from.at, Math.min(earliest, beganAt));
    const path = from.copy();
    this.#waitedFrom = from.at;
    this.#time.offerColumn(account, path, readyAt);
    path.wait(account, readyAt);
    // A thread that never slept during the wait has a backlog, which faster code would clear altogether.
    const backlog = this.#activity.awakeSince <= from.at && readyAt > from.at;
    this.#time.log.replay(path, beganAt, backlog ? 1 : HALVED_SHARE_OF_DELAY, account);
    this.#time.log.replay(path, now, 0.5, account);
    this.#path = path;
    return readyAt;
  }
}
