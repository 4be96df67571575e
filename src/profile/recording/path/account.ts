import { PACING } from '../../tuning.js';
import type { AccountFigures } from '../../verdict/figures.js';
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
  /** The waits that were ended by an interval from outside its calls. */
  #ticks = 0;
  #awaited = false;
  #promptAwaits = 0;
  #firstBurst = 0;
  #callsBack = false;
  readonly pacing: Pacing;
  #firstTurn: number | undefined = undefined;

  /** The code outside all stages has the index 0. */
  constructor(index: number) {
    // A stage behind a schedule ends at a steady pace too, so only outside code gets the benefit of the doubt.
    this.pacing = new Pacing(index === 0 ? PACING.roundingMs : 0);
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

  /** How many of its calls in a row were already awaited when they ended. */
  get promptAwaits(): number {
    return this.#promptAwaits;
  }

  /** Its calls tell their callers of their ends by callback, or are the work of a stream. */
  get callsBack(): boolean {
    return this.#callsBack;
  }

  figures(): AccountFigures {
    return {
      threadMs: this.#threadMs,
      waitMs: this.#waitMs,
      waits: this.#waits,
      backToBackWaits: this.#backToBackWaits,
      isWaitedFor: this.#awaited || this.#callsBack,
      callsBack: this.#callsBack,
      firstBurst: this.#firstBurst,
      keepsPace: this.pacing.steady || this.#ticks > this.#waits / 2,
      sameTimers: this.pacing.sameTimers,
    };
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
  countWait(from: { at: number; lastWaiter: Account | undefined }, readyAt: number, count: 1 | -1): void {
    this.#waits += count;
    this.#waitMs += count * (readyAt - from.at);
    if (from.lastWaiter === this) this.#backToBackWaits += count;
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
