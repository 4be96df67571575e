import type { Frame } from '../frame.js';
import type { Account } from './account.js';
import { Connections } from './connections.js';
import type { EventLoop, ResourceKind } from './event-loop.js';
import { LoopActivity } from './loop-activity.js';
import type { Origin } from './origin.js';
import { type Arrival, Path } from './path.js';
import { ThreadPool } from './thread-pool.js';
import type { ThreadTime } from './thread-time.js';

/** Code that is twice as fast gets in the way half as often and for half as long. */
const HALVED_SHARE_OF_DELAY = 0.75;
/** The most waits of one turn that are put right when it turns out whose the turn is. */
const MAX_CORRECTED_WAITS = 16;

/** The members of Node's timers and handles that are read here. */
interface Resource {
  readonly _idleTimeout?: number;
  readonly _repeat?: number | null;
  readonly _destroyed?: boolean;
  readonly hasRef?: () => boolean;
  readonly bytesWritten?: number;
  readonly fd?: number;
}

/**
 * A wait that was started outside any call in progress, and may yet be for one. A queue starts the job of its next
 * caller in the context of the last, and a rate limiter has one interval for all.
 */
interface DoubtfulWait {
  readonly from: Path;
  readonly account: Account;
  readonly readyAt: number;
  readonly repeats: boolean;
  /** The waits that its turn has started. */
  readonly next: Origin[];
}

/** Gives each turn of the event loop the path of the wait that woke it. */
export class Turns {
  /** The thread's own path. */
  #path = Path.start();
  #count = 0;
  #beganAt = 0;
  #polledAt = 0;
  /** The turn is that of a timer which does not keep the process alive. */
  #inBackground = false;
  /** The path of the latest turn that was not. */
  #foreground = this.#path;
  /** A handle has no one wait, so its turn belongs to whatever it turns out to wake: a call, or else other code. */
  #openTo: 'anyone' | 'calls' | undefined = undefined;
  #handle: Resource | undefined = undefined;
  #brought: Arrival | undefined = undefined;
  /** What woke the turn, and when the wait for that began. */
  #byTimer = false;
  #waitedFrom = 0;
  #socket: Resource | undefined = undefined;
  /** The latest interval that fired outside all calls and requests. */
  #interval: Resource | undefined = undefined;
  #doubtful: DoubtfulWait | undefined = undefined;
  readonly #time: ThreadTime;
  readonly #activity: LoopActivity;
  readonly #pool: ThreadPool;
  readonly #connections = new Connections();
  /** The path at the end of an account's latest timer, and of its latest reply. */
  readonly #lastTimers = new Map<Account, Path>();
  readonly #lastReplies = new Map<Account, Path>();
  /** How long a handle has waited for the thread, in its turns since the last that ended a call's wait. */
  readonly #handleDelays = new WeakMap<Resource, number>();
  readonly #bytesWritten = new WeakMap<Resource, number>();

  constructor(loop: EventLoop, time: ThreadTime) {
    this.#time = time;
    this.#activity = new LoopActivity(loop);
    this.#pool = new ThreadPool(loop.poolSize);
  }

  get path(): Path {
    return this.#path;
  }

  get count(): number {
    return this.#count;
  }

  get beganAt(): number {
    return this.#beganAt;
  }

  get inBackground(): boolean {
    return this.#inBackground;
  }

  /**
   * Whether the turn is that of code which looks on, such as a signal's handler, or code that has only slept while
   * the stages worked. Its path says nothing of them.
   */
  get looksOn(): boolean {
    if (this.#inBackground || this.#openTo === 'anyone') return true;
    const { at, chain } = this.#path;
    const idleMs = chain.totals().get(this.#time.outside.waiting) ?? 0;
    return idleMs > at / 2 && (this.#byTimer || this.#waitedFrom < at / 2);
  }

  /** The new work that the turn seems to bring. */
  get brought(): Arrival | undefined {
    return this.#brought;
  }

  get intervalGoesOn(): boolean {
    return this.#interval !== undefined && this.#interval._destroyed !== true;
  }

  waitBegan(origin: Origin, resource: object): void {
    if (origin.kind === 'poolRequest') this.#pool.add(origin, resource);
    if (this.#doubtful !== undefined && this.#doubtful.next.length < MAX_CORRECTED_WAITS)
      this.#doubtful.next.push(origin);
  }

  /** The event loop calls back a resource. */
  begin(kind: ResourceKind, origin: Origin | undefined, resource: Resource, now: number): void {
    const sleptMs = this.#activity.sleptMs(this.#path.at, now);
    if (sleptMs === 0) this.#activity.wentOn(this.#path.at);
    this.#next(now, sleptMs);
    if (kind === 'socket') this.#connections.turnBegan(resource);
    this.#byTimer = kind === 'timer';
    this.#inBackground = this.#byTimer && resource.hasRef?.() === false;
    if (origin?.path === undefined) this.#beginHandle(kind, resource, origin?.frame);
    else if (kind === 'timer') this.#endTimer(origin, origin.path, resource);
    else if (kind === 'immediate') this.#endWait(origin, origin.path, this.#activity.awakeSince);
    else {
      this.#endWait(origin, origin.path, this.#activity.polledAt);
      this.#pool.remove(origin, this.#path);
    }
  }

  beginIfSlept(now: number): void {
    const sleptMs = this.#activity.sleptMs(this.#path.at, now);
    if (sleptMs === 0) return;
    this.#next(now, sleptMs);
    this.#beginOpen('handle', {});
  }

  requestArrived(): void {
    this.#path.arrive({ by: 'http' });
  }

  /** Code that was waiting since an earlier turn goes on. */
  resumed({ frame, path }: Origin): void {
    if (this.#doubtful !== undefined && frame !== undefined) this.#settleDoubt(this.#doubtful, frame);
    if (this.#openTo === undefined) return;
    if (frame?.waitsAlone === true && this.#giveTo(frame)) return;
    if (this.#openTo !== 'anyone' || path === undefined) return;
    this.#openTo = 'calls';
    const { arrival } = this.#path;
    const isNewWork = arrival !== undefined && (arrival.by === 'http' || !this.#wasAsked());
    this.#takeOver(path, frame?.account ?? this.#time.outside, this.#activity.polledAt, this.#path.at);
    if (isNewWork) this.#path.arrive(arrival);
  }

  /** Says whether the turn has proved to be that of the call's reply. */
  callEnding(frame: Frame): boolean {
    if (this.#openTo !== undefined) return this.#giveTo(frame);
    if (this.#doubtful !== undefined) this.#settleDoubt(this.#doubtful, frame);
    return false;
  }

  #next(now: number, sleptMs: number): void {
    if (this.#handle !== undefined && this.#openTo !== undefined) {
      const delayMs = this.#beganAt - this.#polledAt;
      this.#handleDelays.set(this.#handle, (this.#handleDelays.get(this.#handle) ?? 0) + delayMs);
    }
    this.#connections.turnEnded(this.#beganAt, this.#path);
    this.#time.charge(this.#path, this.#time.outside, now - sleptMs);
    if (sleptMs > 0) this.#time.log.add(undefined, now);
    if (!this.#inBackground) this.#foreground = this.#path;
    this.#count++;
    this.#beganAt = now;
    this.#polledAt = this.#activity.polledAt;
    this.#inBackground = this.#byTimer = false;
    this.#openTo = this.#socket = this.#handle = this.#brought = this.#doubtful = undefined;
  }

  /** A handle that a waiting call opened, such as a child process's pipe, most likely brings something for that call. */
  #beginHandle(kind: ResourceKind, resource: Resource, opener: Frame | undefined): void {
    const account = opener?.record.account;
    if (kind === 'request' || opener?.waitsAlone !== true || opener.path === undefined || account === undefined) {
      this.#beginOpen(kind, resource);
      return;
    }
    this.#countWait(
      account,
      opener.path,
      this.#takeOver(opener.path, account, this.#activity.polledAt, this.#beganAt),
      1,
    );
    this.#openTo = 'calls';
  }

  /** Until it shows what the turn wakes, it goes on from the turn before. */
  #beginOpen(kind: ResourceKind, resource: Resource): void {
    this.#takeOver(this.#foreground, this.#time.outside, this.#activity.awakeSince, this.#beganAt);
    this.#openTo = 'anyone';
    if (kind === 'handle') this.#handle = resource;
    // Standard input is read only as fast as the program takes it.
    if (kind === 'request' || (kind === 'socket' && resource.fd !== 0)) {
      this.#socket = resource;
      this.#path.arrive((this.#brought = { by: kind === 'request' ? 'http' : 'socket' }));
    }
  }

  /** Whether something was sent on the turn's socket since it last woke code, which makes this a reply. */
  #wasAsked(): boolean {
    const written = this.#socket?.bytesWritten;
    if (this.#socket === undefined || written === undefined) return true;
    const before = this.#bytesWritten.get(this.#socket) ?? 0;
    this.#bytesWritten.set(this.#socket, written);
    return written > before;
  }

  #endTimer(origin: Origin, start: Path, timer: Resource): void {
    const account = origin.frame?.account ?? this.#time.outside;
    const delayMs = timer._idleTimeout ?? 0;
    const dueAt = start.at + delayMs;
    const readyAt = this.#activity.timerReadyAt(dueAt);
    if (typeof timer._repeat === 'number' || this.#inBackground) {
      if (origin.frame?.active === true) account.pacing.add(dueAt, delayMs);
      this.#endWait(origin, start, readyAt, typeof timer._repeat === 'number');
    } else {
      account.pacing.add(dueAt, delayMs);
      // A rate limiter's timer ends a fixed time after its last one, however soon it was started.
      const last = account.pacing.steady ? this.#lastTimers.get(account) : undefined;
      this.#endWait(origin, last ?? start, readyAt);
      if (last !== undefined) {
        this.#path.join(start);
        this.#path.arrival = start.arrival;
      }
    }
    // An interval, or a timer that is refreshed, waits again from here.
    this.#lastTimers.set(account, (origin.path = this.#path.copy()));
    if (typeof timer._repeat !== 'number' || this.#inBackground || (origin.frame ?? origin.arrival)) return;
    this.#interval = timer;
    this.#path.arrival = this.#brought = { by: 'interval' };
  }

  #endWait(origin: Origin, from: Path, earliest: number, repeats = false): void {
    const { frame } = origin;
    const account = frame?.account ?? this.#time.outside;
    const readyAt = this.#takeOver(from, account, earliest, this.#beganAt);
    this.#countWait(account, from, readyAt, 1);
    const unowned = frame === undefined ? repeats : !frame.active && !frame.isFlow;
    if (unowned) this.#doubtful = { from, account, readyAt, repeats, next: repeats ? [origin] : [] };
  }

  /** The first call that the wait resumes or ends is the one that it was for. */
  #settleDoubt({ from, account, readyAt, repeats, next }: DoubtfulWait, frame: Frame): void {
    // A call whose code has run since the wait began was waiting for something else, unless it waits for a next tick.
    if (!frame.waitsAlone || frame.path === undefined || frame.path.at > (repeats ? readyAt : from.at)) return;
    this.#doubtful = undefined;
    const owner = frame.record.account;
    if (owner === undefined || owner === account) return;
    this.#countWait(account, from, readyAt, -1);
    this.#countWait(owner, from, readyAt, 1);
    const now = this.#path.at;
    for (const origin of next) {
      this.#takeOver(from, owner, readyAt, origin.path?.at ?? now);
      origin.path = this.#path;
    }
    this.#takeOver(from, owner, readyAt, now);
    if (!repeats) return;
    owner.countTick();
    this.#path.join(frame.path);
  }

  /** Takes the turn for the reply that a call has waited for since its code last ran. */
  #giveTo({ path: start, record: { account }, callsAtStart }: Frame): boolean {
    if (start === undefined || account === undefined || start.at >= this.#beganAt) return false;
    this.#openTo = undefined;
    const now = this.#path.at;
    const readyAt = Math.max(start.at, this.#activity.polledAt - this.#takeHandleDelay());
    const sent = this.#connections.replied(start) ?? start;
    const queued = account.queue.add(callsAtStart, readyAt - sent.at);
    const last = this.#lastReplies.get(account);
    // A call that was in a queue moved up with each reply, and could still not have ended sooner than its own work.
    const from = queued && last !== undefined && last.at > sent.at ? last : sent;
    this.#countWait(account, from, this.#takeOver(from, account, readyAt, now), 1);
    if (from !== start) {
      const unqueued = start.copy();
      unqueued.wait(account, start.at + (from === sent ? readyAt - sent.at : account.queue.serviceMs));
      this.#path.join(unqueued);
      this.#path.arrival = start.arrival;
    }
    this.#lastReplies.set(account, this.#path.copy());
    return true;
  }

  /** Work that takes several turns, as that of zlib does, stands still before each until the thread is free. */
  #takeHandleDelay(): number {
    if (this.#handle === undefined) return 0;
    const delayMs = this.#handleDelays.get(this.#handle) ?? 0;
    this.#handleDelays.delete(this.#handle);
    return delayMs;
  }

  #countWait(account: Account, from: Path, readyAt: number, count: 1 | -1): void {
    account.countWait(readyAt - from.at, from.lastWaiter === account, count);
  }

  /**
   * Makes the thread's path that of a wait which was over at `earliest` or later, and gives the moment when it was.
   * From then until the turn began, it was ready, and delayed by whoever held the thread.
   */
  #takeOver(from: Path, account: Account, earliest: number, now: number): number {
    const readyAt = Math.max(from.at, Math.min(earliest, this.#beganAt));
    const path = from.copy();
    this.#waitedFrom = from.at;
    this.#time.offerColumn(account, path, readyAt);
    path.wait(account, readyAt);
    // A thread that never slept during the wait has a backlog, which faster code would clear altogether.
    const backlog = this.#activity.awakeSince <= from.at && readyAt > from.at;
    this.#time.log.replay(path, this.#beganAt, backlog ? 1 : HALVED_SHARE_OF_DELAY, account);
    path.delayedMs += Math.max(0, this.#beganAt - readyAt);
    this.#time.log.replay(path, now, 0.5, account);
    this.#path = path;
    return readyAt;
  }
}
