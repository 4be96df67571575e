import type { Account } from './account.js';
import type { Resource } from './event-loop.js';
import type { LoopActivity } from './loop-activity.js';
import type { Origin } from './origin.js';
import type { Arrival, Path } from './path.js';
import type { SingleWaits } from './single-waits.js';
import type { Turns } from './turns.js';

/** Finds where a timer's wait really began, which for an interval, a schedule or a rate limiter is its last firing. */
export class Timers {
  readonly #turns: Turns;
  readonly #waits: SingleWaits;
  readonly #activity: LoopActivity;
  /** For each account, the path from which its next timer waits if they keep a pace. */
  readonly #pacedFrom = new Map<Account, Path>();
  /** The latest interval that fired outside all calls and requests. */
  #interval: Resource | undefined = undefined;

  constructor(turns: Turns, waits: SingleWaits, activity: LoopActivity) {
    this.#turns = turns;
    this.#waits = waits;
    this.#activity = activity;
  }

  get intervalGoesOn(): boolean {
    return this.#interval !== undefined && this.#interval._destroyed !== true;
  }

  /** A timer that was set at the end of `start` has woken the turn. Gives the new work that it brings, if any. */
  fired(origin: Origin, start: Path, account: Account): Arrival | undefined {
    const turns = this.#turns;
    const { resource: timer, inBackground } = turns.current;
    const { pacing } = account;
    const delayMs = timer._idleTimeout ?? 0;
    const dueAt = start.at + delayMs;
    const repeats = typeof timer._repeat === 'number';
    const isSleep = !repeats && !inBackground;
    if (isSleep || origin.frame?.active === true) pacing.add(dueAt, delayMs);
    // A timer that keeps a pace ends a fixed time after the last one, however soon it was set.
    const paced = isSleep && pacing.steady ? this.#pacedFrom.get(account) : undefined;
    this.#waits.end(origin, paced ?? start, this.#activity.timerReadyAt(dueAt), repeats);
    if (paced !== undefined) {
      turns.path.join(start);
      turns.path.arrival = start.arrival;
    }
    // An interval, or a timer that is refreshed, waits again from here.
    origin.path = turns.path.copy();
    // A pace shows only after several timers, and has then held since the first of them.
    if (!pacing.undecided || !this.#pacedFrom.has(account)) this.#pacedFrom.set(account, origin.path);
    if (!repeats || inBackground || (origin.frame ?? origin.arrival)) return undefined;
    this.#interval = timer;
    return (turns.path.arrival = { by: 'interval' });
  }
}
