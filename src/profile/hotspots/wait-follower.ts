import { AsyncResource } from 'node:async_hooks';
import type { HookListener } from '../recording/contexts.js';
import { CaptureBudget } from './capture-budget.js';
import { type Claim, LONG_MS, type Turn } from './turn.js';
import { TurnLog } from './turn-log.js';
import { type Mark, type WaitHost, WaitMarks } from './wait-marks.js';

/** While the budget lasts, one turn is sampled for each such stretch of time. */
const SAMPLE_EVERY_MS = 4;
/** The most captures at the end of one wait. */
const LATE_CAPTURES = 6;
/** What it costs to keep a turn and to charge it. */
const TURN_COST_MS = 0.01;

/** The classes of handle that call back again and again, for any of several waits or for none. */
const CHANNELS = new Set(
  (
    'TCP TLSWrap Pipe TTY UDP MessagePort Signal FSEvent StatWatcher Http2Session Http2Stream ' +
    'HTTPParser HTTPClientAsyncResource HTTPServerAsyncResource'
  ).split(' '),
);
/** The classes of a `process.nextTick` callback, of another context's promise, and of our own call of the inspector. */
const NO_TURNS = new Set(['Object', 'Promise', 'Connection']);

interface Resource {
  readonly constructor?: { readonly name?: string };
  readonly _repeat?: number | null;
  readonly hasRef?: () => boolean;
}

/** What is known of the turns that one class of resource wakes. */
interface Waker {
  /** The latest async id when the last of them that ended a wait began. */
  lastAsyncId: number;
  /** For each size of turn, the latest whose wait had been captured as it began. */
  readonly examples: (Claim | undefined)[];
  latestExample: Claim | undefined;
}

/** The turn under way. */
interface Waking {
  readonly waker: Waker;
  /** A `channel` or a `background` timer need not end any wait. */
  readonly by: 'request' | 'channel' | 'background';
  readonly asyncId: number;
  readonly mark: Mark | undefined;
  /** How many captures it may still take. */
  lateCaptures: number;
  /** The async id of the first promise from an earlier turn that went on, or 0. */
  resumedId: number;
  /** Whether any such promise had no mark. */
  missedMark: boolean;
  claim: Claim | undefined;
  isClaimedLate: boolean;
  endsJoin: boolean;
}

/**
 * Finds the line whose wait a turn of the event loop ends. Turns are sampled by the length of the sleep before them. A
 * sampled turn's line comes from the first of these that has one:
 *
 * 1. The stack that was captured as the wait began.
 * 2. A capture as it ends. Where a library's `then` runs first, V8 can tell which `await` is behind it.
 * 3. The latest turn of the same kind and size that had the first.
 */
export class WaitFollower implements HookListener {
  readonly log: TurnLog;
  readonly marks: WaitMarks;
  readonly #host: WaitHost;
  readonly #budget: CaptureBudget;
  readonly #wakers = new Map<string, Waker>();
  #lastAsyncId: number;
  /** The latest async id when the last turn began that ended a line's wait. */
  #idAtLastWaitEnd = 0;
  #turn: Turn;
  #waking: Waking | undefined = undefined;
  /** The async id of the turn's own callback, until that returns. */
  #callbackId = 0;
  /** A sampled turn has ended no wait, so the line of the next one that does is wanted. */
  #isLineOwed = false;

  /** The budgets are those of captures as waits begin, and of turns. */
  constructor(host: WaitHost, early = new CaptureBudget(host.now(), 1), late = new CaptureBudget(host.now(), 2)) {
    this.#host = host;
    this.#budget = late;
    this.marks = new WaitMarks(host, early);
    this.log = new TurnLog(host.now());
    // Promises that are older than the profile have lower ids than this one.
    this.#lastAsyncId = new AsyncResource('sinkmeter.probe').emitDestroy().asyncId();
    this.#turn = this.log.begin(host.now(), 0);
    this.#turn.weight = 1;
  }

  // An error in a hook would end the process. The one to expect is a stack overflow, which costs only a capture.
  init(asyncId: number, type: string, triggerAsyncId: number, resource: Resource): void {
    this.#lastAsyncId = asyncId;
    if (this.marks.skips(type)) return;
    try {
      const mark = this.marks.mark(type, triggerAsyncId, resource);
      if (mark !== undefined && mark.site === undefined && type !== 'PROMISE') this.#inherit(resource, mark);
    } catch {
      // See above.
    }
  }

  before(asyncId: number, resource: Resource): void {
    const isPromise = resource instanceof Promise;
    if (isPromise ? asyncId > this.#turn.lastAsyncId : this.#callbackId !== 0) return;
    try {
      if (isPromise) this.#resume(resource, asyncId);
      else if (!(resource instanceof AsyncResource || NO_TURNS.has(classOf(resource)))) this.#begin(resource, asyncId);
    } catch {
      // See above.
    }
  }

  after(asyncId: number): void {
    if (asyncId === this.#callbackId) this.#callbackId = 0;
  }

  /** Makes the log complete for the turn under way. */
  settleTurn(): void {
    const [turn, waking] = [this.#turn, this.#waking];
    if (waking === undefined) return;
    this.#waking = undefined;
    const { waker, by, mark, resumedId } = waking;
    const waitId = resumedId || (by === 'request' ? waking.asyncId : 0);
    const claim = waitId === 0 ? undefined : this.#claimOf(waking);
    const overlaps = waitId <= waker.lastAsyncId;
    if (waitId !== 0) waker.lastAsyncId = turn.lastAsyncId;
    if (claim !== undefined) this.#idAtLastWaitEnd = turn.lastAsyncId;
    if (claim !== undefined || resumedId !== 0) this.#isLineOwed = false;
    if (turn.weight > 0) this.#budget.spend(TURN_COST_MS);
    if (claim !== undefined) {
      this.log.endedWait(turn, claim, waitId, overlaps);
      if (waking.endsJoin && turn.weight > 0) this.log.endedJoin(turn, waitId);
    } else if (turn.weight > 0) {
      // A socket's line is the one that opened it, which is not where a promise waits for its reply.
      const opened = resumedId === 0 && mark?.site !== undefined ? mark : undefined;
      this.log.endedNothing(turn, opened && claimFor(opened), by === 'channel' ? opened : undefined);
      this.#isLineOwed = true;
    }
  }

  /** A library's next step, such as the read after the open, belongs to the line that began it all. */
  #inherit(resource: Resource, mark: Mark): void {
    const waking = this.#waking;
    if (waking === undefined || CHANNELS.has(classOf(resource))) return;
    const begunBy = waking.claim ?? (waking.by === 'request' ? waking.mark : undefined);
    const isUnknown = begunBy === undefined && (waking.missedMark || waking.by === 'request');
    this.marks.replace(resource, isUnknown ? undefined : { ...mark, site: begunBy?.site, made: 'later' });
  }

  #claimOf({ waker, by, asyncId, mark, claim, resumedId, missedMark, isClaimedLate }: Waking): Claim | undefined {
    const { size, isLong } = this.#turn;
    const request = by === 'request' && mark?.site !== undefined ? claimFor(mark) : undefined;
    if (resumedId === 0 ? mark !== undefined : !missedMark) {
      const known = claim ?? request;
      if (known === undefined) return undefined;
      const { waits } = known.site;
      waits.turns++;
      waits.awaits += known.awaits;
      waits.requests += Number(known.endsRequest);
      return (waker.latestExample = waker.examples[size] = known);
    }
    // A late capture sees a `Promise.all`, but not which branch of it has ended.
    if (isClaimedLate && claim?.site.key !== claim?.join) return claim;
    // A promise that has a mark, after one that has none, may be only the `await` of a caller.
    const example = waker.examples[size];
    // A channel that has been opened since the last wait ended, such as a child's pipe, was opened for this one.
    const opener = mark?.site !== undefined && asyncId > this.#idAtLastWaitEnd ? claimFor(mark) : undefined;
    if (!isLong) return example ?? request ?? claim ?? opener ?? waker.latestExample;
    return request ?? (isClaimedLate ? (example ?? claim) : (claim ?? opener ?? example));
  }

  #begin(resource: Resource, asyncId: number): void {
    const now = this.#host.now();
    const gapMs = now - this.#turn.at;
    // The gap may have been work, as when modules are loaded, and that must not be shared out among other turns.
    if (gapMs >= LONG_MS) this.#turn.weight = 1;
    this.settleTurn();
    const turn = (this.#turn = this.log.begin(now, this.#lastAsyncId));
    turn.weight = gapMs >= LONG_MS ? 1 : this.#budget.draw(now, SAMPLE_EVERY_MS / gapMs);
    const name = classOf(resource);
    let waker = this.#wakers.get(name);
    if (!waker) this.#wakers.set(name, (waker = { lastAsyncId: 0, examples: [], latestExample: undefined }));
    // A timer that does not keep the process alive is never what the program is waiting for.
    const isUnreferenced = resource._repeat !== undefined && resource.hasRef?.() === false;
    const inBackground = isUnreferenced || typeof resource._repeat === 'number';
    const isWanted = turn.weight > 0 || this.#isLineOwed;
    this.#waking = {
      waker,
      by: CHANNELS.has(name) ? 'channel' : inBackground ? 'background' : 'request',
      asyncId,
      mark: isUnreferenced ? undefined : this.marks.of(resource),
      lateCaptures: isWanted ? LATE_CAPTURES : 0,
      resumedId: 0,
      missedMark: false,
      claim: undefined,
      isClaimedLate: false,
      endsJoin: false,
    };
    this.#callbackId = asyncId;
    this.marks.turnBegan(now);
  }

  /** A promise from before the turn goes on. */
  #resume(promise: object, asyncId: number): void {
    const waking = this.#waking;
    if (waking === undefined) return;
    waking.resumedId ||= asyncId;
    let mark = this.marks.of(promise);
    const isLate = mark === undefined && waking.claim === undefined;
    if (isLate) waking.missedMark = true;
    if (isLate && waking.lateCaptures-- > 0) mark = this.marks.capture(this.#budget);
    const site = mark?.site;
    if (mark === undefined || site === undefined) return;
    let { claim } = waking;
    if (claim === undefined || (claim.site.isInTool && !site.isInTool)) {
      // A `Promise.all` knows only its own line, and the request knows that of the branch.
      const request = mark.made === 'branch' && waking.by === 'request' && waking.mark?.site ? waking.mark : undefined;
      claim = waking.claim = claimFor(request ?? mark);
      // Where the line has shown no library, the timer, request or socket that ended the wait may.
      claim.library ??= waking.mark?.site?.library;
      waking.isClaimedLate = isLate;
    }
    if (mark.made === 'branch') claim.join = mark.join;
    if (mark.made !== 'await') return;
    if (site.key === claim.join) waking.endsJoin = true;
    if (site.key === claim.site.key) claim.awaits++;
  }
}

/** The mark has a site. */
function claimFor({ site, made, join, stage }: Mark): Claim {
  return {
    site: site!,
    stage,
    library: site!.library ?? site!.waits.library,
    join,
    awaits: 0,
    endsRequest: made === 'call',
  };
}

function classOf(resource: Resource): string {
  return resource.constructor?.name ?? '';
}
