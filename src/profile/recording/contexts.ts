import { createHook, executionAsyncResource } from 'node:async_hooks';
import type { Frame } from './frame.js';
import { createOriginField, type OriginField } from './origin-field.js';
import type { ResourceKind } from './path/event-loop.js';
import { Origin } from './path/origin.js';
import type { PathFollower } from './path/path-follower.js';

/** Hears what the hook hears. A second hook would cost far more. */
export interface HookListener {
  init(asyncId: number, type: string, triggerAsyncId: number, resource: object): void;
  before(asyncId: number, resource: object): void;
  after(asyncId: number): void;
}

// Each field stays on long-lived resources, so a new one for each profile would add up.
const spareFields: OriginField[] = [];

/**
 * Carries the current call across `await`, for one profile. It does what `AsyncLocalStorage` would, with the hook that
 * the critical path needs in any case.
 */
export class Contexts {
  listener: HookListener | undefined = undefined;
  readonly #field = spareFields.pop() ?? createOriginField();
  readonly #hook = createHook({
    init: this.#init.bind(this),
    before: this.#before.bind(this),
    after: this.#after.bind(this),
  });
  #follower: PathFollower | undefined;
  #frame: Frame | undefined = undefined;
  /** For each callback under way: its async id, its kind, and the frame that it interrupted. */
  readonly #asyncIds: number[] = [];
  readonly #kinds: ResourceKind[] = [];
  readonly #interrupted: (Frame | undefined)[] = [];
  /** The marks of earlier profiles have other tokens. */
  readonly #token = {};
  #open = true;

  constructor(follower: PathFollower | undefined) {
    this.#follower = follower;
    this.#hook.enable();
    // No hook tells when the main script ends. This reaction does, so that the script's time is not taken for a sleep.
    void Promise.resolve().then(() => undefined);
  }

  /** The frame whose code is running. It may be a timer's. */
  get frame(): Frame | undefined {
    return this.#frame;
  }

  run<T>(frame: Frame | undefined, work: () => T): T {
    return this.runThen(frame, work, this.#frame);
  }

  /** As `run`, but makes `then` current afterwards. */
  runThen<T>(frame: Frame | undefined, work: () => T, then: Frame | undefined): T {
    if (frame !== this.#frame) this.enter(frame);
    try {
      return work();
    } finally {
      if (then !== this.#frame) this.enter(then);
    }
  }

  /** Makes a frame current until another is, or the running callback ends. */
  enter(frame: Frame | undefined, now?: number): void {
    if (!this.#open) return;
    this.#frame = frame;
    this.#follower?.switchTo(frame, now);
  }

  /** Ends what the hook costs every promise in the process. Calls still in flight cannot bring that back. */
  close(): void {
    this.#hook.disable();
    this.#open = false;
    this.#frame = this.#follower = this.listener = undefined;
    this.#interrupted.length = 0;
    spareFields.push(this.#field);
  }

  #init(asyncId: number, type: string, triggerAsyncId: number, resource: object): void {
    // Node may still call a hook that was disabled in the middle of a callback.
    if (!this.#open) return;
    if (this.#follower !== undefined) this.#mark(resource, this.#follower.originFor(resource, type, asyncId));
    else if (this.#frame !== undefined) this.#mark(resource, new Origin(this.#frame, 'scope'));
    this.listener?.init(asyncId, type, triggerAsyncId, resource);
  }

  #mark(resource: object, origin: Origin): void {
    origin.profile = this.#token;
    this.#field.set(resource, origin);
  }

  #originOf(resource: object): Origin | undefined {
    const mark = this.#field.get(resource);
    if (mark?.profile === this.#token) return mark;
    const origin = this.#follower?.originForOlder(resource);
    if (origin !== undefined) this.#mark(resource, origin);
    return origin;
  }

  #before(asyncId: number): void {
    if (!this.#open) return;
    const resource = executionAsyncResource();
    const origin = this.#originOf(resource);
    // A context that the last callback, or the main script, left open ends with it.
    const nested = this.#asyncIds.length > 0 || origin?.kind === 'scope' || this.#frame?.onStack === true;
    this.#interrupted.push(nested ? this.#frame : undefined);
    this.#asyncIds.push(asyncId);
    this.#kinds.push(this.#follower?.callbackBegan(resource, origin, asyncId) ?? 'scope');
    this.#frame = origin?.frame;
    this.listener?.before(asyncId, resource);
  }

  #after(asyncId: number): void {
    if (!this.#open) return;
    this.listener?.after(asyncId);
    // The callback in which the profile started had no `before`.
    if (!this.#asyncIds.includes(asyncId)) {
      this.enter(undefined);
      return;
    }
    // An uncaught exception skips the `after` of inner callbacks.
    for (let ended: number | undefined; ended !== asyncId;) {
      ended = this.#asyncIds.pop();
      this.#frame = this.#interrupted.pop();
      const kind = this.#kinds.pop() ?? 'scope';
      this.#follower?.callbackEnded(kind, ended ?? asyncId, this.#frame);
    }
  }
}
