import { AsyncResource, createHook, executionAsyncResource } from 'node:async_hooks';
import { CaptureBudget } from './capture-budget.js';
import type { Site, Sites, StackReading } from './sites.js';
import { stackCapture } from './stack-capture.js';
import type { Channel, Turn } from './turn.js';
import { TurnLog } from './turn-log.js';

/** A sleep of this length is charged by itself, and pays for some captures as it ends if there were none before. */
const LONG_MS = 25;
const LATE_CAPTURES = 12;
/** The budget is asked again at the next turn once so many promises and requests were made, and at once after more. */
const STRETCH_LENGTH = 32;
const LONGEST_STRETCH = 128;
/** Each type of request gets one capture this often whatever the budget, so that a rare and long wait has a line. */
const EACH_TYPE_EVERY_MS = 20;
/** What it costs to keep a turn and to charge it. */
const TURN_COST_MS = 0.005;

/** The types of resource that are no wait of the program's, but bring it work. */
const NEVER_WAITED_FOR = /SERVERWRAP$|^(?:SIGNALWRAP|HTTPINCOMINGMESSAGE|INSPECTORJSBINDING)$/;
/** The classes of handle that call back again and again, for any of several waits or for none. */
const CHANNELS = new Set(
  (
    'TCP TLSWrap Pipe TTY UDP MessagePort Signal FSEvent StatWatcher Http2Session Http2Stream ' +
    'HTTPParser HTTPClientAsyncResource HTTPServerAsyncResource'
  ).split(' '),
);

/** What is kept for a promise, a request or a handle whose stack was captured. */
interface Mark extends StackReading, Channel {
  /** The number of the stretch that it was made in, and that stretch's weight. */
  readonly stretch: number;
  readonly weight: number;
  readonly stage: string | undefined;
}

interface Resource {
  readonly constructor?: { readonly name?: string };
  readonly _repeat?: number | null;
  readonly hasRef?: () => boolean;
}

/** A moment at which a line was calling or awaiting a library. */
export interface LibraryCall {
  readonly at: number;
  readonly site: Site;
  readonly stage: string | undefined;
}

/** What the follower needs from around it. */
export interface FollowerHost {
  readonly sites: Sites;
  now(): number;
  runningStage(): string | undefined;
  /** Called now and then, also while the event loop stands still. */
  poll(now: number): void;
}

/**
 * Finds the line whose wait each turn of the event loop ends. It captures the stack as a promise or a request is made,
 * within a budget, and sees which of them is the first to go on after a sleep.
 */
export class WaitFollower {
  readonly log: TurnLog;
  readonly libraryCalls: LibraryCall[] = [];
  readonly #host: FollowerHost;
  readonly #budget: CaptureBudget;
  readonly #capture = stackCapture();
  readonly #marks = new WeakMap<object, Mark>();
  readonly #typeCapturedAt = new Map<string, number>();
  readonly #hook: ReturnType<typeof createHook>;
  #open = true;
  #lastAsyncId = 0;
  /** The stretch under way: its number, its weight, and how much has been made in it. */
  #stretch = 0;
  #weight = 1;
  #made = 0;
  #capturedAt = 0;
  #lastWaitEndedAt: number;

  #turn: Turn;
  /** The async id of the turn's own callback, until that returns. */
  #callbackId = 0;
  /** What woke the turn. A `channel` or a `background` timer need not end any wait. */
  #woken: { by: 'request' | 'channel' | 'background'; asyncId: number; mark: Mark | undefined } | undefined = undefined;
  /** The async id of the first promise that went on in the turn and settled whose turn it is, or 0. */
  #resumedId = 0;
  #resumedStretch = 0;
  #lateCaptures = 0;
  #endsJoin = false;

  constructor(host: FollowerHost, budget = new CaptureBudget(host.now())) {
    this.#host = host;
    this.#budget = budget;
    this.#lastWaitEndedAt = host.now();
    this.log = new TurnLog(host.now());
    // Promises that are older than the profile have lower ids than this one.
    this.#lastAsyncId = new AsyncResource('sinkmeter.probe').emitDestroy().asyncId();
    this.#turn = this.log.begin(host.now(), 0);
    this.#turn.weight = 1;
    // An error in a hook would end the process. The one to expect is a stack overflow, which costs only a capture.
    const init = (asyncId: number, type: string, _trigger: number, resource: object): void => {
      this.#lastAsyncId = asyncId;
      if (type === 'TickObject' || (++this.#made < LONGEST_STRETCH && this.#weight === 0 && type === 'PROMISE')) return;
      try {
        if (this.#open) this.#init(type, resource, init);
      } catch {
        // As above.
      }
    };
    const before = (asyncId: number): void => {
      try {
        if (this.#open) this.#before(asyncId, before);
      } catch {
        // As above.
      }
    };
    const after = (asyncId: number): void => {
      if (asyncId === this.#callbackId) this.#callbackId = 0;
    };
    this.#hook = createHook({ init, before, after });
  }

  start(): void {
    this.#hook.enable();
  }

  /** Makes the log complete for the turn under way, as far as that has got. */
  settleTurn(): void {
    const [turn, woken] = [this.#turn, this.#woken];
    if (woken === undefined) return;
    this.#woken = undefined;
    const { by, mark } = woken;
    let waitId = this.#resumedId;
    if (waitId === 0 && by === 'request' && (mark?.site !== undefined || (!mark?.weight && !turn.isLong))) {
      waitId = woken.asyncId;
      if (mark !== undefined) this.#giveTurnTo(mark, waitId);
    }
    if (waitId !== 0) {
      this.#lastWaitEndedAt = turn.at;
      this.log.endedWait(turn, waitId);
      if (this.#endsJoin) this.log.endedJoin(turn, waitId);
      return;
    }
    if (this.#lateCaptures < LATE_CAPTURES) this.#lastWaitEndedAt = turn.at;
    const previous = this.log.turns.at(-2);
    turn.isLong = turn.at - (previous?.lastAt ?? 0) >= LONG_MS;
    turn.weight = turn.isLong ? 1 : by === 'request' ? (mark?.weight ?? 0) : this.#weight;
    turn.site = mark?.site;
    turn.library = mark?.site?.library;
    turn.stage = mark?.stage;
    turn.worksForSite = mark?.site !== undefined;
    if (by === 'channel' && mark?.site !== undefined) turn.channel = mark;
    if (turn.weight > 0) this.#budget.spend(TURN_COST_MS);
    this.log.endedNothing(turn);
  }

  close(): void {
    this.#open = false;
    this.#hook.disable();
    this.settleTurn();
  }

  #draw(now: number): void {
    this.#made = 0;
    this.#stretch++;
    this.#weight = this.#budget.draw(now);
  }

  #init(type: string, resource: Resource, hook: (...args: never[]) => void): void {
    if (this.#made >= LONGEST_STRETCH) {
      const now = this.#host.now();
      this.#draw(now);
      this.#host.poll(now);
    }
    const isPromise = type === 'PROMISE';
    if (this.#weight === 0 && (isPromise || !this.#isTypeDue(type))) return;
    if (!isPromise && (resource instanceof AsyncResource || NEVER_WAITED_FOR.test(type))) return;
    let mark = this.#markOf(hook, this.#weight);
    if (!isPromise && mark.site === undefined && !isChannel(resource)) {
      // A library's next step, such as the read after the open, belongs to the line that began it all.
      const from = this.#resumedId === 0 && this.#woken?.by === 'request' ? this.#woken.mark : this.#turn;
      mark = { ...mark, site: from?.site, made: 'later', weight: from?.weight === 0 || !from ? 0 : mark.weight };
    }
    this.#marks.set(resource, mark);
    this.#host.poll(this.#capturedAt);
  }

  #isTypeDue(type: string): boolean {
    const now = this.#host.now();
    if (now - (this.#typeCapturedAt.get(type) ?? -Infinity) < EACH_TYPE_EVERY_MS) return false;
    this.#typeCapturedAt.set(type, now);
    return true;
  }

  #markOf(hook: (...args: never[]) => void, weight: number): Mark {
    const at = (this.#capturedAt = this.#host.now());
    const { site, made, join } = this.#host.sites.read(this.#capture(hook));
    const stage = this.#host.runningStage();
    if (site?.library !== undefined && site !== this.libraryCalls.at(-1)?.site) {
      this.libraryCalls.push({ at, site, stage });
    }
    this.#budget.spend(this.#host.now() - at);
    return { site, made, join, stretch: this.#stretch, weight, stage, listener: undefined };
  }

  #before(asyncId: number, hook: (...args: never[]) => void): void {
    const resource: Resource = executionAsyncResource();
    if (resource instanceof Promise) {
      if (asyncId <= this.#turn.lastAsyncId && this.#woken !== undefined) this.#resume(resource, asyncId, hook);
      return;
    }
    if (this.#callbackId !== 0 || resource instanceof AsyncResource) return;
    // These are a callback of `process.nextTick`, a promise of another context, and our own call of the inspector.
    const name = resource.constructor?.name;
    if (name !== 'Object' && name !== 'Promise' && name !== 'Connection') this.#beginTurn(resource, asyncId);
  }

  #beginTurn(resource: Resource, asyncId: number): void {
    this.settleTurn();
    const now = this.#host.now();
    this.#turn = this.log.begin(now, this.#lastAsyncId);
    this.#turn.isLong = now - this.#lastWaitEndedAt >= LONG_MS;
    if (this.#turn.isLong) this.#turn.weight = 1;
    const isTimer = resource._repeat !== undefined;
    const isUnreferenced = isTimer && resource.hasRef?.() === false;
    const by = isChannel(resource)
      ? 'channel'
      : isUnreferenced || typeof resource._repeat === 'number'
        ? 'background'
        : 'request';
    // A timer that does not keep the process alive is never what the program is waiting for.
    this.#woken = { by, asyncId, mark: isUnreferenced ? undefined : this.#marks.get(resource) };
    this.#callbackId = asyncId;
    this.#resumedId = 0;
    this.#lateCaptures = LATE_CAPTURES;
    this.#endsJoin = false;
    if (++this.#made >= STRETCH_LENGTH) this.#draw(now);
  }

  /** A promise from before the turn goes on. */
  #resume(promise: object, asyncId: number, hook: (...args: never[]) => void): void {
    const turn = this.#turn;
    turn.resuming = 1;
    let mark = this.#marks.get(promise);
    if (this.#resumedId === 0 && mark === undefined) {
      if (!turn.isLong) this.#resumedId = asyncId;
      // Where a library's `then` runs first, V8 can still tell which `await` is behind it.
      else if (this.#lateCaptures-- > 0) mark = this.#markOf(hook, 1);
    }
    if (mark?.site === undefined) return;
    if (mark.made === 'branch') turn.join = mark.join;
    else if (mark.made === 'await' && mark.site.key === turn.join) this.#endsJoin = true;
    if (this.#resumedId === 0 || (turn.site?.isInTool === true && !mark.site.isInTool)) {
      // A `Promise.all` knows only its own line, and the request knows that of the branch.
      const request = mark.made === 'branch' && this.#woken?.by === 'request' ? this.#woken.mark : undefined;
      this.#resumedId = asyncId;
      this.#resumedStretch = mark.stretch;
      this.#giveTurnTo(request?.site === undefined ? mark : request, asyncId);
    }
    if (mark.made !== 'await' || turn.weight === 0) return;
    // An `await` from another stretch than the first promise's is seen only if both stretches were drawn.
    this.#countWait(
      mark.site,
      'awaits',
      asyncId,
      turn.isLong || mark.stretch === this.#resumedStretch ? 1 : mark.weight,
    );
  }

  #giveTurnTo({ site, made, join, weight, stage }: Mark, asyncId: number): void {
    const turn = this.#turn;
    turn.weight = turn.isLong ? 1 : weight;
    if (turn.weight === 0 || site === undefined) return;
    turn.site = site;
    turn.stage = stage;
    turn.join ??= join;
    // An `await` does not show what it waits for, but the timer, request or socket that ended the wait does.
    turn.library = site.library ?? this.#woken?.mark?.site?.library;
    if (made === 'call' || (made === 'later' && this.#lateCaptures < LATE_CAPTURES))
      this.#countWait(site, 'requests', asyncId, 1);
  }

  #countWait(site: Site, counted: 'awaits' | 'requests', asyncId: number, weight: number): void {
    const { lastEnd } = site;
    (this.#turn.ended ??= []).push({ site, counted, weight, overlap: asyncId <= lastEnd.asyncId ? lastEnd.weight : 0 });
    site.lastEnd = { asyncId: this.#lastAsyncId, weight: this.#turn.weight };
  }
}

function isChannel(resource: Resource): boolean {
  return CHANNELS.has(resource.constructor?.name ?? '');
}
