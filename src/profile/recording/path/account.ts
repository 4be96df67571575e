import { HiddenQueue } from './hidden-queue.js';
import { Pacing } from './pacing.js';

/** The time of one stage, or of the code outside all stages, or of garbage collection. */
export class Account {
  /** Numbers the two ways in which a chain can spend time on this account. */
  readonly computing: number;
  readonly waiting: number;
  #column: number | undefined = undefined;
  #columnSince = 0;
  #criticalBeforeColumnMs = 0;
  #threadMs = 0;
  #waitMs = 0;
  #waits = 0;
  #backToBackWaits = 0;
  #ticks = 0;
  #awaited = false;
  #promptAwaits = 0;
  #firstBurst = 0;
  #callsBack = false;
  readonly pacing = new Pacing();
  readonly queue = new HiddenQueue();
  #firstTurn: number | undefined = undefined;

  constructor(index: number) {
    this.computing = 2 * index;
    this.waiting = 2 * index + 1;
  }

  /** The account's column in a path's savings, once it has earned one. */
  get column(): number | undefined {
    return this.#column;
  }

  /** When that was, and its critical time until then, which the column lacks. */
  get columnSince(): number {
    return this.#columnSince;
  }

  get criticalBeforeColumnMs(): number {
    return this.#criticalBeforeColumnMs;
  }

  /** How long its code held the thread. */
  get threadMs(): number {
    return this.#threadMs;
  }

  /** All the waits that it started, on the critical path or not, without the time spent in a queue. */
  get waitMs(): number {
    return this.#waitMs;
  }

  get waits(): number {
    return this.#waits;
  }

  /** The waits that began when another of its waits had just ended. */
  get backToBackWaits(): number {
    return this.#backToBackWaits;
  }

  /** The waits that were ended by an interval from outside its calls. */
  get ticks(): number {
    return this.#ticks;
  }

  /** Something has been seen to wait for the promise of one of its calls. */
  get awaited(): boolean {
    return this.#awaited;
  }

  /** How many of its calls in a row were already awaited when they ended. */
  get promptAwaits(): number {
    return this.#promptAwaits;
  }

  /** How many of its calls were in progress at the end of the turn in which the first began. */
  get firstBurst(): number {
    return this.#firstBurst;
  }

  /** Its calls tell their callers of their ends by callback, or are the work of a stream. */
  get callsBack(): boolean {
    return this.#callsBack;
  }

  /** Its waits end at a fixed pace, as those of a rate limiter do. */
  get keepsPace(): boolean {
    return this.pacing.steady || this.#ticks > this.#waits / 2;
  }

  callBegan(turn: number, callsInProgress: number): void {
    if (turn === (this.#firstTurn ??= turn)) this.#firstBurst = callsInProgress;
  }

  /** Has its savings followed in a column, from a moment at which it had this much critical time. */
  takeColumn(column: number, at: number, criticalMs: number): void {
    this.#column = column;
    this.#columnSince = at;
    this.#criticalBeforeColumnMs = criticalMs;
  }

  heldThread(ms: number): void {
    this.#threadMs += ms;
  }

  /** A `count` of -1 takes back a wait that has turned out to be another account's. */
  countWait(ms: number, backToBack: boolean, count: 1 | -1): void {
    this.#waits += count;
    this.#waitMs += count * ms;
    if (backToBack) this.#backToBackWaits += count;
  }

  countTick(): void {
    this.#ticks++;
  }

  /** `promptly` says that the call was already awaited when it ended. */
  countAwait(promptly: boolean): void {
    this.#awaited = true;
    this.#promptAwaits = promptly ? this.#promptAwaits + 1 : 0;
  }

  markCallsBack(): void {
    this.#callsBack = true;
  }
}
