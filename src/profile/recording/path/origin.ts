import type { Frame } from '../frame.js';
import type { ResourceKind } from './event-loop.js';
import type { Path } from './path.js';

/** Where an async resource was made. The promises of one uninterrupted stretch of code share one. */
export class Origin {
  // One is made for most callbacks, and on Node 20 class fields make that slower.
  declare readonly frame: Frame | undefined;
  declare readonly kind: ResourceKind;
  /** Tells this profile's origins from those that an earlier one left on long-lived resources. */
  declare profile: object | undefined;
  /** For a wait, the path at its start. For a promise, the path at the end of the stretch. A handle has none. */
  declare path: Path | undefined;
  /** The stretch's last promise, which is that of its `await` if it ended in one. */
  declare lastAsyncId: number;
  /** The reactions of its other promises that have run, as those of `Promise.all` do before the `await` goes on. */
  declare reactions: Path | undefined;

  constructor(frame: Frame | undefined, kind: ResourceKind, path?: Path) {
    this.frame = frame;
    this.kind = kind;
    this.profile = undefined;
    this.path = path;
    this.lastAsyncId = 0;
    this.reactions = undefined;
  }
}
