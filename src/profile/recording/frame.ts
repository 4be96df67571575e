import { LEAST_RUN_ON_MS } from '../tuning.js';
import type { HoldUps } from './hold-ups.js';
import type { Occupancy } from './occupancy.js';
import type { Account } from './path/account.js';
import { FollowedCall } from './path/followed-call.js';
import type { StageRecord } from './stage-record.js';

/** What a recorder keeps over all its stages. */
interface AllStages {
  readonly measured: Occupancy;
  readonly holdUps: HoldUps;
}

/**
 * A call's place among the calls in progress, and what async contexts hold. Only an active frame points to its parent,
 * so a context that lives on keeps one finished frame alive and never a chain of them.
 */
export class Frame {
  // One is made for every call, and on Node 20 #private members make that slower.
  readonly record: StageRecord;
  /** A stream's flow is never over between its elements. */
  readonly isFlow: boolean;
  readonly followed = new FollowedCall();
  private readonly measured: Occupancy;
  private readonly holdUps: HoldUps;
  private inProgress = false;
  /** A frame is a tracker's `timer` until its own code is entered. Such a timer has none, and times what follows it. */
  private code: 'timer' | 'onStack' | 'returned';
  /** The call that started a timer, whose context that borrows. */
  private timerHost: Frame | undefined;
  /** Its code has started a child, and has not come to wait for it yet. */
  private runsOn = false;
  private madeCall = false;
  private ownMs = 0;
  private waitingParent: Frame | undefined = undefined;
  private children = 0;
  /** The stage's calls in progress when this one was put in progress, and which of the stage's busy periods that was. */
  private crowd = 0;
  private busyPeriod = 0;
  /** When it was last without children; or if it has some, when it began to wait for just those. */
  private since = 0;
  /** The stage's self time when that wait began. */
  private stageSelfMs = 0;

  constructor(record: StageRecord, { measured, holdUps }: AllStages, kind: 'call' | 'flow', caller?: Frame) {
    this.record = record;
    this.measured = measured;
    this.holdUps = holdUps;
    this.isFlow = kind === 'flow';
    this.code = kind === 'flow' ? 'returned' : 'timer';
    this.timerHost = caller;
  }

  get active(): boolean {
    return this.inProgress;
  }

  /** Its own code has been entered and has not returned yet. */
  get onStack(): boolean {
    return this.code === 'onStack';
  }

  get isTimer(): boolean {
    return this.code === 'timer';
  }

  /** The call that a new call in this context is made from. */
  get caller(): Frame | undefined {
    return this.isTimer ? this.timerHost : this;
  }

  get parent(): Frame | undefined {
    return this.waitingParent;
  }

  /** Some call has been made from its context. */
  get hasCalled(): boolean {
    return this.madeCall;
  }

  /** The time so far in which it was in progress, and not waiting on a call that it made. */
  get selfMs(): number {
    return this.ownMs;
  }

  /** The stage's calls in progress when this one was put in progress, itself included. */
  get callsAtStart(): number {
    return this.crowd;
  }

  /**
   * Who is charged for what happens in this context. A queue starts each job in the context of an earlier one, so a
   * finished call's context stays with its stage for as long as that has had calls in progress without a break.
   */
  get owner(): StageRecord | undefined {
    const { record } = this;
    if (this.inProgress || this.isFlow) return record;
    if (this.isTimer) return this.timerHost?.owner;
    return record.active.count > 0 && record.active.busyPeriods === this.busyPeriod ? record : undefined;
  }

  get account(): Account | undefined {
    return this.owner?.account;
  }

  /** The call is in progress, and no call that it made is. */
  get waitsAlone(): boolean {
    return this.inProgress && this.children === 0;
  }

  /** Puts the call in progress. The parent waits on it, if that is in progress itself. */
  activate(parent: Frame | undefined, now: number): void {
    this.inProgress = true;
    this.record.active.enter(now);
    this.crowd = this.record.active.count;
    this.busyPeriod = this.record.active.busyPeriods;
    this.measured.enter(now);
    if (this.children === 0) this.enterSelf(now);
    else this.beginWait(now);
    if (parent === undefined || parent === this) return;
    parent.madeCall = true;
    if (!parent.active) return;
    this.waitingParent = parent;
    parent.childBegan(now);
  }

  deactivate(now: number): void {
    this.inProgress = this.runsOn = false;
    this.record.active.leave(now);
    this.measured.leave(now);
    if (this.children === 0) this.leaveSelf(now);
    const parent = this.waitingParent;
    if (parent === undefined) return;
    this.waitingParent = undefined;
    parent.childEnded(now);
  }

  /** Ends the call. If children outlive it, then it was not waiting on them, and that time was its own after all. */
  finish(now: number): void {
    if (this.children > 0) this.claimWait(now);
    this.deactivate(now);
  }

  enterCode(): void {
    this.code = 'onStack';
    this.timerHost = undefined;
  }

  /**
   * Its code has returned. A call that gives a promise goes on, but so does its parent's code, until that returns too.
   * @param stillOnStack says that the code had been entered more than once.
   */
  leaveCode(mayGoOn: boolean, stillOnStack: boolean, clock: { now(): number } | undefined): void {
    if (!stillOnStack) this.code = 'returned';
    const parent = mayGoOn && this.waitingParent?.onStack === true ? this.waitingParent : undefined;
    if ((parent === undefined && !this.runsOn) || clock === undefined) return;
    const now = clock.now();
    this.stopRunningOn(now);
    parent?.runOn(now);
  }

  /** A child has returned a promise to this call's code, which goes on. */
  private runOn(now: number): void {
    if (!this.inProgress) return;
    this.stopRunningOn(now);
    this.runsOn = true;
    this.beginWait(now);
  }

  private stopRunningOn(now: number): void {
    if (this.runsOn && now - this.since >= LEAST_RUN_ON_MS) this.claimWait(now);
    this.runsOn = false;
  }

  private childBegan(now: number): void {
    if (this.children++ > 0) {
      this.stopRunningOn(now);
      return;
    }
    this.leaveSelf(now);
    this.beginWait(now);
  }

  private childEnded(now: number): void {
    this.children--;
    if (!this.inProgress) return;
    this.stopRunningOn(now);
    if (this.children === 0) {
      this.enterSelf(now);
    } else {
      this.beginWait(now);
      this.runsOn = this.onStack;
    }
  }

  private enterSelf(now: number): void {
    this.record.self.enter(now);
    this.since = now;
  }

  private leaveSelf(now: number): void {
    this.record.self.leave(now);
    this.holdUps.stretchEnded(this.record, now - this.since, now);
    this.ownMs += now - this.since;
  }

  private beginWait(now: number): void {
    this.since = now;
    this.stageSelfMs = this.record.self.advance(now);
  }

  private claimWait(now: number): void {
    this.record.self.cover(this.since, this.stageSelfMs, now);
    this.ownMs += now - this.since;
    this.beginWait(now);
  }
}
