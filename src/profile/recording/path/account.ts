import { HiddenQueue } from './hidden-queue.js';
import { Pacing } from './pacing.js';

/** The time of one stage, or of the code outside all stages, or of garbage collection. */
export class Account {
  /** Numbers the two ways in which a chain can spend time on this account. */
  readonly computing: number;
  readonly waiting: number;
  /** The account's column in a path's savings, once it has earned one. */
  column: number | undefined = undefined;
  /** When that was, and its critical time until then, which the column lacks. */
  columnSince = 0;
  criticalBeforeColumnMs = 0;
  /** How long its code held the thread. */
  threadMs = 0;
  /** All the waits that it started, on the critical path or not, without the time spent in a queue. */
  waitMs = 0;
  waits = 0;
  /** The waits that began when another of its waits had just ended. */
  backToBackWaits = 0;
  /** The waits that were ended by an interval from outside its calls. */
  ticks = 0;
  /** Something has been seen to wait for the promise of one of its calls. */
  awaited = false;
  /** How many of its calls in a row were already awaited when they ended. */
  promptAwaits = 0;
  /** How many of its calls were in progress at the end of the turn in which the first began. */
  firstBurst = 0;
  /** Its calls tell their callers of their ends by callback, or are the work of a stream. */
  callsBack = false;
  readonly pacing = new Pacing();
  readonly queue = new HiddenQueue();
  #firstTurn: number | undefined = undefined;

  constructor(index: number) {
    this.computing = 2 * index;
    this.waiting = 2 * index + 1;
  }

  /** Its waits end at a fixed pace, as those of a rate limiter do. */
  get keepsPace(): boolean {
    return this.pacing.steady || this.ticks > this.waits / 2;
  }

  callBegan(turn: number, callsInProgress: number): void {
    if (turn === (this.#firstTurn ??= turn)) this.firstBurst = callsInProgress;
  }
}
