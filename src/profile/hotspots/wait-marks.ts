import { AsyncResource, executionAsyncId } from 'node:async_hooks';
import type { CaptureBudget } from './capture-budget.js';
import type { Site, Sites, StackReading } from './sites.js';
import { stackCapture } from './stack-capture.js';
import type { Channel } from './turn.js';

/** The budget is asked again at the next turn once so many promises and requests were made, and at once after more. */
const STRETCH_LENGTH = 32;
const LONGEST_STRETCH = 128;
/** Where little is made, the hook costs next to nothing, so captures may take this further share of the time. */
const SPARSE_PER_MS = 10;
const SPARSE_SHARE = 0.015;
/** It is a prime, so that a short loop does not always have the same one captured. */
const UNDERIVED_PER_CAPTURE = 7;
/** Each type of request gets one capture this often whatever the budget, so that a rare and long wait has a line. */
const EACH_TYPE_EVERY_MS = 50;

/** The types of resource that are no wait of the program's, but bring it work. */
const NEVER_WAITED_FOR = /SERVERWRAP$|^(?:SIGNALWRAP|HTTPINCOMINGMESSAGE|INSPECTORJSBINDING)$/;

/** What is kept for a promise, a request or a handle whose stack was captured. */
export interface Mark extends StackReading, Channel {
  readonly stage: string | undefined;
}

/** A moment at which a line was calling or awaiting a library. */
export interface LibraryCall {
  readonly at: number;
  readonly site: Site;
  readonly stage: string | undefined;
}

/** What following waits needs from around it. */
export interface WaitHost {
  readonly sites: Sites;
  now(): number;
  runningStage(): string | undefined;
  /** Called now and then, also while the event loop stands still. */
  poll(now: number): void;
}

/** The mark of a promise that no `await` or `then` has derived from another, and so has no code waiting behind it. */
const UNDERIVED: Mark = { site: undefined, made: 'call', join: undefined, stage: undefined, listener: undefined };

/** Captures stacks as promises and requests are made, in those stretches of a run that the budget allows. */
export class WaitMarks {
  readonly libraryCalls: LibraryCall[] = [];
  readonly #host: WaitHost;
  readonly #budget: CaptureBudget;
  readonly #capture = stackCapture();
  readonly #marks = new WeakMap<object, Mark>();
  readonly #typeCapturedAt = new Map<string, number>();
  #capturing = true;
  #made = 0;
  #underived = 0;
  #drawnAt: number;

  constructor(host: WaitHost, budget: CaptureBudget) {
    this.#host = host;
    this.#budget = budget;
    this.#drawnAt = host.now();
  }

  of(resource: object): Mark | undefined {
    return this.#marks.get(resource);
  }

  /** Counts a new resource, and says whether `mark` can be spared for it. Most promises get no further than this. */
  skips(type: string): boolean {
    return type === 'TickObject' || (++this.#made < LONGEST_STRETCH && !this.#capturing && type === 'PROMISE');
  }

  /** Gives the new resource's mark, if it gets one. */
  mark(type: string, triggerAsyncId: number, resource: object): Mark | undefined {
    const now = this.#host.now();
    if (this.#made >= LONGEST_STRETCH) this.#draw(now);
    this.#host.poll(now);
    const isPromise = type === 'PROMISE';
    if (isPromise ? !this.#capturing : resource instanceof AsyncResource || !this.#wants(type, now)) return undefined;
    const isSpared = isPromise && triggerAsyncId === executionAsyncId() && this.#spare();
    const mark = isSpared ? UNDERIVED : this.capture(this.#budget);
    this.#marks.set(resource, mark);
    return mark;
  }

  replace(resource: object, mark: Mark | undefined): void {
    if (mark === undefined) this.#marks.delete(resource);
    else this.#marks.set(resource, mark);
  }

  /** A stretch ends with a turn where it can, so that the promises of one wait are captured together. */
  turnBegan(now: number): void {
    if (++this.#made >= STRETCH_LENGTH) this.#draw(now);
  }

  /** Reads the stack of the hook that is running, and charges that to a budget. */
  capture(budget: CaptureBudget): Mark {
    const at = this.#host.now();
    const { site, made, join } = this.#host.sites.read(this.#capture());
    const stage = this.#host.runningStage();
    if (site?.library !== undefined && site !== this.libraryCalls.at(-1)?.site) {
      this.libraryCalls.push({ at, site, stage });
    }
    budget.spend(this.#host.now() - at);
    return { site, made, join, stage, listener: undefined };
  }

  /** Some underived promises are captured all the same, because they show which library a line calls. */
  #spare(): boolean {
    return this.#underived++ % UNDERIVED_PER_CAPTURE !== 0;
  }

  #draw(now: number): void {
    const ms = now - this.#drawnAt;
    if (this.#made < ms * SPARSE_PER_MS) this.#budget.spend(-ms * SPARSE_SHARE);
    this.#made = 0;
    this.#drawnAt = now;
    this.#capturing = this.#budget.draw(now) > 0;
  }

  #wants(type: string, now: number): boolean {
    if (!this.#capturing && now - (this.#typeCapturedAt.get(type) ?? -Infinity) < EACH_TYPE_EVERY_MS) return false;
    this.#typeCapturedAt.set(type, now);
    return !NEVER_WAITED_FOR.test(type);
  }
}
