import { STOPPED_LOOP_SHARE } from '../../tuning.js';
import type { Frame } from '../frame.js';
import type { Account } from './account.js';
import type { EventLoop, Resource, ResourceKind } from './event-loop.js';
import { Handles } from './handles.js';
import { LoopActivity } from './loop-activity.js';
import type { Origin } from './origin.js';
import type { Arrival, Path } from './path.js';
import { SingleWaits } from './single-waits.js';
import type { ThreadTime } from './thread-time.js';
import { Timers } from './timers.js';
import { Turns } from './turns.js';

/** Gives each turn of the event loop the path of the wait that woke it, by the kind of resource that it calls back. */
export class Wakeups {
  readonly turns: Turns;
  readonly #outside: Account;
  readonly #activity: LoopActivity;
  readonly #waits: SingleWaits;
  readonly #timers: Timers;
  readonly #handles: Handles;
  /** The latest immediate that a handle's turn set outside all calls, before any call had claimed that turn. */
  #passedOnTo: Origin | undefined = undefined;

  constructor(loop: EventLoop, time: ThreadTime) {
    this.#outside = time.outside;
    this.#activity = new LoopActivity(loop);
    this.turns = new Turns(time, this.#activity);
    this.#waits = new SingleWaits(this.turns, time.outside);
    this.#timers = new Timers(this.turns, this.#waits, this.#activity);
    this.#handles = new Handles(this.turns, this.#activity, time.outside);
  }

  get intervalGoesOn(): boolean {
    return this.#timers.intervalGoesOn;
  }

  /**
   * Whether the turn is that of a signal's handler or the like, or of code that has only slept while the stages worked.
   * Its path says nothing of them.
   */
  get isUnrelatedToWork(): boolean {
    const { current, path, waitedFrom } = this.turns;
    if (current.inBackground || this.#handles.claimableBy === 'anyone') return true;
    const idleMs = path.chain.totals().get(this.#outside.waiting) ?? 0;
    return idleMs > path.at / 2 && (current.kind === 'timer' || waitedFrom < path.at / 2);
  }

  waitBegan(origin: Origin): void {
    this.#waits.began(origin);
    const isUnclaimed = this.#handles.claimableBy === 'anyone' && origin.frame?.active !== true;
    if (origin.kind === 'immediate' && isUnclaimed) this.#passedOnTo = origin;
  }

  /** The event loop calls back a resource. Gives the new work that the turn seems to bring, if any. */
  begin(kind: ResourceKind, origin: Origin | undefined, resource: Resource, now: number): Arrival | undefined {
    const activity = this.#activity;
    const sleptMs = activity.sleptMs(this.turns.path.at, now);
    if (sleptMs === 0) activity.wentOn(this.turns.path.at);
    this.#nextTurn(kind, resource, now, sleptMs);
    if (origin?.path === undefined) return this.#handles.woke(origin?.frame);
    if (kind === 'timer') return this.#timers.fired(origin, origin.path, origin.frame?.account ?? this.#outside);
    this.#waits.end(origin, origin.path, kind === 'immediate' ? activity.awakeSince : activity.polledAt);
    if (origin === this.#passedOnTo) this.#handles.passedOn();
    return undefined;
  }

  /** Begins a turn if the loop has slept although no callback has woken it. */
  beginIfSlept(now: number): void {
    const sleptMs = this.#activity.sleptMs(this.turns.path.at, now);
    if (sleptMs === 0) return;
    this.#nextTurn('handle', {}, now, sleptMs);
    this.#handles.woke(undefined);
  }

  /** Code that was waiting since an earlier turn goes on. */
  resumed(origin: Origin): void {
    if (origin.frame !== undefined) this.#waits.reassignWaitToCall(origin.frame);
    this.#handles.resumed(origin);
  }

  /**
   * Code goes on that began to wait at the end of `awaiter`. If it had done a long job of its own, and has only waited
   * for the last round of a loop that ran beside it, then it most likely told that loop to stop. Its own job is then
   * the path. A loop that has begun further calls since was working off a backlog instead.
   */
  join(awaiter: Path, lastCallBeganAt: number): void {
    const { turns } = this;
    const { path, waitedFrom } = turns;
    const isLastRound =
      lastCallBeganAt <= awaiter.at && Math.min(awaiter.at, waitedFrom) >= path.at * (1 - STOPPED_LOOP_SHARE);
    if (isLastRound && awaiter.sharesNothingWith(path))
      turns.takeOver(awaiter, this.#outside, turns.current.beganAt, path.at);
    else path.join(awaiter);
  }

  /** Says whether the turn has proved to be that of the call's reply on a handle. */
  callEnding(frame: Frame): boolean {
    if (this.#handles.claimFor(frame)) return true;
    this.#waits.reassignWaitToCall(frame);
    return false;
  }

  #nextTurn(kind: ResourceKind, resource: Resource, now: number, sleptMs: number): void {
    this.#handles.turnEnded();
    this.#waits.turnEnded();
    this.turns.next(kind, resource, now, sleptMs);
  }
}
