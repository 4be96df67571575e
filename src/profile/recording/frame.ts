import type { Occupancy } from './occupancy.js';
import type { Account } from './path/account.js';
import type { Arrival, Path } from './path/path.js';
import type { StageRecord } from './stage-record.js';

/** Code that runs on for less than this after it starts a child is only on its way to an `await`. */
const LEAST_RUN_ON_MS = 0.05;

/**
 * A call's place among the calls in progress, and what async contexts hold. Only an active frame points to its parent,
 * so a context that lives on keeps one finished frame alive and never a chain of them.
 */
export class Frame {
  // One is made for every call, and on Node 20 #private members make that slower.
  readonly record: StageRecord;
  active: boolean;
  /** Its own code has been entered and has not returned yet. */
  onStack: boolean;
  /** That code has started a child, and has not come to wait for it yet. */
  runsOn: boolean;
  /** Some call has been made from its context. */
  hasCalled: boolean;
  selfMs: number;
  parent: Frame | undefined;
  /** A tracker's timer has no code of its own. It borrows the context of `host`, the call that started it. */
  isTimer: boolean;
  host: Frame | undefined;
  /** A stream's flow is never over between its elements. */
  isFlow: boolean;
  /** The stage's calls in progress when this one was put in progress, itself included. */
  callsAtStart: number;
  /** The turn of the event loop in which that was, and the work from outside that had led to it. */
  turn: number;
  arrival: Arrival | undefined;
  /** It is an outermost call for that work, and perhaps the first. */
  serves: boolean;
  isFirst: boolean;
  /** The path when its code last ran. */
  path: Path | undefined;
  /** Stands for the ends of the children that it has awaited. */
  childEnds: Path | undefined;
  private busyPeriod: number;
  private readonly measured: Occupancy;
  private children: number;
  /** When it was last without children; or if it has some, when it began to wait for just those. */
  private since: number;
  /** The stage's self time when that wait began. */
  private stageSelfMs: number | undefined;

  constructor(record: StageRecord, measured: Occupancy) {
    this.active = false;
    this.onStack = false;
    this.runsOn = false;
    this.hasCalled = false;
    this.selfMs = 0;
    this.parent = undefined;
    this.isTimer = false;
    this.host = undefined;
    this.isFlow = false;
    this.callsAtStart = 0;
    this.turn = 0;
    this.arrival = undefined;
    this.serves = false;
    this.isFirst = false;
    this.path = undefined;
    this.childEnds = undefined;
    this.busyPeriod = 0;
    this.children = 0;
    this.since = 0;
    this.stageSelfMs = undefined;
    this.record = record;
    this.measured = measured;
  }

  /**
   * Who is charged for what happens in this context. A queue starts each job in the context of an earlier one, so a
   * finished call's context stays with its stage for as long as that has had calls in progress without a break.
   */
  get owner(): StageRecord | undefined {
    const { record } = this;
    if (this.active || this.isFlow) return record;
    if (this.isTimer) return this.host?.owner;
    return record.active.count > 0 && record.active.busyPeriods === this.busyPeriod ? record : undefined;
  }

  get account(): Account | undefined {
    return this.owner?.account;
  }

  /** The call is in progress, and no call that it made is. */
  get waitsAlone(): boolean {
    return this.active && this.children === 0;
  }

  /** Puts the call in progress. The parent waits on it, if that is in progress itself. */
  activate(parent: Frame | undefined, now: number): void {
    this.active = true;
    this.record.active.enter(now);
    this.callsAtStart = this.record.active.count;
    this.busyPeriod = this.record.active.busyPeriods;
    this.measured.enter(now);
    if (this.children === 0) this.enterSelf(now);
    else this.beginWait(now);
    if (parent === undefined || parent === this) return;
    parent.hasCalled = true;
    if (!parent.active) return;
    this.parent = parent;
    parent.childBegan(now);
  }

  deactivate(now: number): void {
    this.active = this.runsOn = false;
    this.record.active.leave(now);
    this.measured.leave(now);
    if (this.children === 0) this.leaveSelf(now);
    const { parent } = this;
    if (parent === undefined) return;
    this.parent = undefined;
    parent.childEnded(now);
  }

  /** Ends the call. If children outlive it, then it was not waiting on them, and that time was its own after all. */
  finish(now: number): void {
    if (this.children > 0) this.claimWait(now);
    this.deactivate(now);
  }

  /** A child has returned a promise to this call's code, which goes on. */
  runOn(now: number): void {
    if (!this.active) return;
    this.stopRunningOn(now);
    this.runsOn = true;
    this.beginWait(now);
  }

  stopRunningOn(now: number): void {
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
    if (!this.active) return;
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
    this.selfMs += now - this.since;
  }

  private beginWait(now: number): void {
    this.since = now;
    this.stageSelfMs = this.record.self.advance(now);
  }

  private claimWait(now: number): void {
    this.record.self.cover(this.since, this.stageSelfMs!, now);
    this.selfMs += now - this.since;
    this.beginWait(now);
  }
}
