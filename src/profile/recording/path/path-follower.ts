import { RECENT_SHARE, SUSPECT_GAP_MS } from '../../tuning.js';
import type { AccountFigures, LoopFigures } from '../../verdict/figures.js';
import type { Frame } from '../frame.js';
import type { Account } from './account.js';
import { CallEnds } from './call-ends.js';
import type { EventLoop, ResourceKind } from './event-loop.js';
import { Origin } from './origin.js';
import { type Arrival, Path } from './path.js';
import { readAccount, readPath } from './path-reading.js';
import { ServedCalls } from './served-calls.js';
import { type StreamSide, ThreadTime } from './thread-time.js';
import type { Turns } from './turns.js';
import { Wakeups } from './wakeups.js';

/** What following the event loop has given so far. */
export interface LoopReading {
  readonly figures: LoopFigures;
  /** In the order of the stages that were asked for. */
  readonly accounts: readonly AccountFigures[];
}

/**
 * Follows thread time and the critical path as the program runs. It hears of each async resource and callback, and of
 * each change of the call whose code is running. README.md in this folder explains the method.
 */
export class PathFollower {
  readonly #loop: EventLoop;
  readonly #now: () => number;
  readonly #onSwitch: (frame: Frame | undefined, now: number) => void;
  readonly #time: ThreadTime;
  readonly #wakeups: Wakeups;
  readonly #turns: Turns;
  /** The calls for requests and messages, and apart from them those that an interval starts. */
  readonly #served: ServedCalls;
  readonly #scheduled: ServedCalls;
  readonly #ends = new CallEnds();
  #frame: Frame | undefined = undefined;
  /** The request or message in whose context the running code is. */
  #arrival: Arrival | undefined = undefined;
  /** Who is charged for the thread. */
  #holder: Account;
  /** The origin of the promises that the running stretch of code has made. */
  #stretch: Origin | undefined = undefined;
  /** The callbacks under way, without scopes. */
  #depth = 0;
  /** The origin of the running reaction, if an `await` may turn out to wait for it. */
  #reacting: Origin | undefined = undefined;
  /** The path at the latest sign of a stage's work, and the turn that it was in. */
  #lastWork: Path | undefined = undefined;
  #lastWorkTurn = 0;
  #lastCallBeganAt = 0;

  constructor(loop: EventLoop, now: () => number, onSwitch: (frame: Frame | undefined, now: number) => void) {
    this.#onSwitch = onSwitch;
    this.#loop = loop;
    this.#now = now;
    this.#time = new ThreadTime(loop);
    this.#wakeups = new Wakeups(loop, this.#time);
    this.#turns = this.#wakeups.turns;
    this.#served = new ServedCalls(this.#time.accounts);
    this.#scheduled = new ServedCalls(this.#time.accounts);
    this.#holder = this.#time.outside;
  }

  newAccount(): Account {
    return this.#time.newAccount();
  }

  /** An async resource is made by the running code. */
  originFor(resource: object, type: string, asyncId: number): Origin {
    const kind = type === 'PROMISE' ? 'continuation' : this.#loop.kindOf(resource, type);
    if (kind === 'continuation') {
      const origin = (this.#stretch ??= new Origin(this.#frame, kind, this.#arrival));
      if (type === 'PROMISE') origin.lastAsyncId = asyncId;
      return origin;
    }
    if (kind === 'request' || kind === 'socket' || kind === 'handle' || kind === 'scope') {
      return new Origin(this.#frame, kind, kind === 'scope' ? this.#arrival : undefined);
    }
    this.#time.charge(this.#turns.path, this.#holder, this.#now());
    const origin = new Origin(this.#frame, kind, this.#arrival, this.#turns.path.copy());
    this.#wakeups.waitBegan(origin);
    return origin;
  }

  /** A timer that is older than the profile has waited since the profile began. Of other resources nothing is known. */
  originForOlder(resource: object): Origin | undefined {
    if (this.#loop.kindOf(resource, undefined) !== 'timer') return undefined;
    return new Origin(undefined, 'timer', undefined, Path.start());
  }

  /** A resource's callback is about to run. Gives what to pass to `callbackEnded`. */
  callbackBegan(resource: object, origin: Origin | undefined, asyncId: number): ResourceKind {
    const kind = origin?.kind ?? this.#loop.kindOf(resource, undefined);
    const turns = this.#turns;
    const now = this.#now();
    const outermost = kind !== 'scope' && this.#depth++ === 0;
    if (outermost && kind !== 'continuation') {
      this.#endStretch(this.#stretch === undefined && this.#frame === undefined ? turns.path.at : now);
      this.#arrival = this.#wakeups.begin(kind, origin, resource, now) ?? origin?.arrival;
    } else {
      if (outermost && now - turns.path.at > SUSPECT_GAP_MS && this.#stretch === undefined)
        this.#wakeups.beginIfSlept(now);
      this.#endStretch(now);
      if (origin !== undefined) this.#resume(origin, asyncId);
      if (kind === 'request') turns.path.arrive({ by: 'http' });
      if (outermost || origin?.arrival !== undefined) this.#arrival = origin?.arrival;
      if (kind === 'request') this.#arrival = turns.path.arrival;
    }
    this.#setFrame(origin?.frame);
    return kind;
  }

  callbackEnded(kind: ResourceKind, asyncId: number, frame: Frame | undefined): void {
    this.switchTo(frame);
    if (kind === 'scope' || --this.#depth > 0 || this.#reacting === undefined) return;
    this.#reacting.reacted(asyncId, this.#turns.path);
    this.#reacting = undefined;
  }

  /** From now on, the running code is this call's. */
  switchTo(frame: Frame | undefined, now = this.#now()): void {
    this.#endStretch(now);
    this.#setFrame(frame);
  }

  /** A call has been put in progress. */
  callBegan(frame: Frame, caller: Frame | undefined): void {
    const { path, current } = this.#turns;
    this.#lastCallBeganAt = path.at;
    // A loop that takes jobs from a socket or a queue is in no job's context, but is on its path.
    const arrival = this.#arrival ?? path.arrival;
    frame.record.account?.callBegan(current.number, frame.callsAtStart);
    // What a finished call left running is not part of any answer.
    if (arrival === undefined || frame.parent !== undefined || frame.isFlow || caller?.followed.arrival === arrival) {
      frame.followed.began(current.number, arrival, undefined);
      return;
    }
    // After a pause outside all stages, this may be a poller that a request once started.
    const paused = path.lastWaiter === this.#time.outside && arrival.counted !== undefined;
    const isFirst = arrival.start === undefined || (paused && (arrival.counted?.end.at ?? 0) < current.beganAt);
    frame.followed.began(current.number, arrival, isFirst ? 'first' : 'further');
    if (isFirst) this.#callsOf(arrival).begin(arrival, path, this.#arrival !== undefined);
  }

  /** A call is about to end or to stand still. */
  callEnding(frame: Frame, now: number, ms: number): void {
    const turns = this.#turns;
    this.#endStretch(now);
    // What seemed to be new work on a socket has turned out to be this call's reply.
    if (this.#wakeups.callEnding(frame) && this.#arrival?.start === undefined) this.#arrival = undefined;
    const { path } = turns;
    const { parent, followed } = frame;
    const { arrival, serves } = followed;
    const { account } = frame.record;
    followed.end(path);
    this.#reacting = undefined;
    // A call that began in this turn kept its caller waiting in any case.
    const waited = followed.turn !== turns.current.number;
    if (serves !== undefined && arrival !== undefined) {
      if (!waited || serves === 'first' || account?.callsBack === true) this.#callsOf(arrival).extend(arrival, path);
    }
    if (parent === undefined && arrival === undefined) {
      this.#served.addOther(ms);
      this.#scheduled.addOther(ms);
    }
    if (waited && account !== undefined) this.#ends.add(account, parent, path, turns.current.number);
    this.noteWork();
  }

  /** The call has been put in progress or taken out of it, which may change who is charged for the thread. */
  refresh(): void {
    this.#setFrame(this.#frame);
  }

  /** A monitor has passed control to the steps on one side of it, or has ended. */
  enterSide(side: StreamSide | undefined, runner: Frame | undefined, now: number): void {
    this.#time.charge(this.#turns.path, this.#holder, now);
    this.#time.enterSide(side, runner?.record.account);
  }

  /** A stage has done something in this turn. */
  noteWork(): void {
    // The turn's own path goes on growing, which spares a copy for each call.
    this.#lastWork = this.#turns.path;
    this.#lastWorkTurn = this.#turns.current.number;
  }

  /**
   * @param waiting those of the stages that have calls in progress.
   * @param isLast says that the profile ends here.
   */
  read(now: number, stages: readonly Account[], waiting: readonly Account[], isLast: boolean): LoopReading {
    const [time, turns] = [this.#time, this.#turns];
    this.#endStretch(now);
    time.checkGc(now, 0);
    const run = this.#finalPath(now, waiting);
    const followsWork =
      this.#lastWorkTurn === turns.current.number || turns.current.resource === this.#served.firstSocket;
    const figures: LoopFigures = {
      threadMs: time.totalMs,
      gcMs: time.gcMs,
      outside: readAccount(time, time.outside),
      run: readPath(time, run, stages),
      runWasFed: run.arrival !== undefined,
      runHasFinished: run === turns.path,
      requests: { ...this.#served.figures(), path: readPath(time, this.#served, stages) },
      ticks: { ...this.#scheduled.figures(), path: readPath(time, this.#scheduled, stages) },
      intervalGoesOn: this.#wakeups.intervalGoesOn,
      readByBystander: this.#wakeups.isUnrelatedToWork,
      endedWithWork: isLast && followsWork,
    };
    return { figures, accounts: stages.map((account) => readAccount(time, account)) };
  }

  close(): void {
    this.#loop.close();
  }

  #callsOf({ by }: Arrival): ServedCalls {
    return by === 'interval' ? this.#scheduled : this.#served;
  }

  /** A profile may be read from a timer or a signal that has nothing to do with the work, and so has no use as a path. */
  #finalPath(now: number, waiting: readonly Account[]): Path {
    const last = this.#lastWork ?? this.#turns.path;
    const goesOn = waiting.length > 0 || now - last.at <= now * RECENT_SHARE || this.#turns.current.inBackground;
    if (this.#lastWorkTurn === this.#turns.current.number || !goesOn || !this.#wakeups.isUnrelatedToWork)
      return this.#turns.path;
    const path = last.copy();
    const accounts = waiting.length > 0 ? waiting : [this.#time.outside];
    for (const [index, account] of accounts.entries()) {
      path.wait(account, last.at + ((now - last.at) * (index + 1)) / accounts.length);
    }
    return path;
  }

  /** Code goes on after an `await` or the like. */
  #resume(origin: Origin, asyncId: number): void {
    const turns = this.#turns;
    this.#ends.resumed(turns.path, turns.current.number);
    if (origin.path !== undefined && origin.path.at >= turns.current.beganAt) return;
    this.#wakeups.resumed(origin);
    if (origin.path === undefined) return;
    this.#wakeups.join(origin.path, this.#lastCallBeganAt);
    if (asyncId !== origin.lastAsyncId) this.#reacting = origin;
    origin.joinBranches(turns.path, asyncId);
    // A stage has ended in this turn, and a request's own code was waiting for that.
    if (origin.arrival !== undefined && origin.frame === undefined && this.#lastWorkTurn === turns.current.number) {
      this.#callsOf(origin.arrival).extend(origin.arrival, turns.path);
    }
  }

  #endStretch(now: number): void {
    const { path } = this.#turns;
    this.#time.charge(path, this.#holder, now);
    const frame = this.#frame?.active === true ? this.#frame : undefined;
    if (this.#stretch === undefined && frame === undefined) return;
    const copy = path.copy();
    if (frame !== undefined) frame.followed.ranUntil(copy);
    if (this.#stretch !== undefined) this.#stretch.path = copy;
    this.#stretch = undefined;
  }

  #setFrame(frame: Frame | undefined): void {
    this.#frame = frame;
    const holder = frame?.account ?? this.#time.outside;
    if (holder !== this.#holder) this.#onSwitch(frame, this.#turns.path.at);
    this.#holder = holder;
  }
}
