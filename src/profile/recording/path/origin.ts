import { triggerAsyncId } from 'node:async_hooks';
import type { Frame } from '../frame.js';
import type { ResourceKind } from './event-loop.js';
import type { Arrival, Path } from './path.js';

/** Of the branches of a `Promise.all`, those that end last are the ones that would limit it next. */
const MAX_REACTIONS = 16;

/** Where an async resource was made. The promises of one uninterrupted stretch of code share one. */
export class Origin {
  readonly frame: Frame | undefined;
  /** The request or message in whose context that was. */
  readonly arrival: Arrival | undefined;
  readonly kind: ResourceKind;
  /** Tells this profile's origins from those that an earlier one left on long-lived resources. */
  profile: object | undefined;
  /** For a wait, the path at its start. For a promise, the path at the end of the stretch. A handle has none. */
  path: Path | undefined;
  /** The stretch's last promise. */
  lastAsyncId: number;
  /** The latest reactions of its other promises. */
  private reactions: { readonly asyncId: number; readonly path: Path }[] | undefined;

  constructor(frame: Frame | undefined, kind: ResourceKind, arrival?: Arrival, path?: Path) {
    this.frame = frame;
    this.arrival = arrival;
    this.kind = kind;
    this.profile = undefined;
    this.path = path;
    this.lastAsyncId = 0;
    this.reactions = undefined;
  }

  /** The reaction of one of the stretch's promises has run, up to the end of this path. */
  reacted(asyncId: number, path: Path): void {
    this.reactions ??= [];
    if (this.reactions.push({ asyncId, path: path.copy() }) > MAX_REACTIONS) this.reactions.shift();
  }

  /**
   * Joins the branches of a `Promise.all` to the code that goes on after it. `Promise.all` makes its own promise and
   * then one for each branch, so the branches are those between the promise that was awaited and that of the `await`.
   */
  joinBranches(path: Path, asyncId: number): void {
    if (this.reactions === undefined) return;
    const awaitedId = triggerAsyncId();
    for (const reaction of this.reactions) {
      if (awaitedId < reaction.asyncId && reaction.asyncId < asyncId) path.join(reaction.path);
    }
  }
}
