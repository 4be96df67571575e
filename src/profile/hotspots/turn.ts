import type { Spender } from './ledger.js';
import type { Site } from './sites.js';

/** A wait that ended in a turn. */
export interface EndedWait {
  readonly site: Site;
  readonly counted: 'awaits' | 'requests';
  /** How many it stands for in each turn that this turn stands for. */
  readonly weight: number;
  /** 0 if the site's previous wait had ended when it began. Otherwise the weight of that wait. */
  readonly overlap: number;
}

/** A socket or a port that the program opened. `listener` is the latest function seen to handle what it brings. */
export interface Channel {
  listener: Spender | undefined;
}

/**
 * One callback of the event loop with the promise reactions that follow it, and the sleep that came before it. A run
 * of turns that were not sampled is kept as one.
 */
export class Turn {
  /** When the first and the last of them began. */
  readonly at: number;
  lastAt: number;
  /** How many turns these are, and in how many of them a promise from an earlier turn went on. */
  count = 1;
  resuming = 0;
  /** The latest async id when it began. A wait with this id or a lower one was pending during the sleep. */
  readonly lastAsyncId: number;
  /** How many turns it stands for: 1 if it was sure to be sampled, and 0 if it was not sampled. */
  weight = 0;
  /** Whether its sleep is long enough to be charged by itself, and never by an estimate. */
  isLong = false;
  /** The line whose wait the turn ended, and the stage that waited. */
  site: Site | undefined = undefined;
  stage: string | undefined = undefined;
  library: string | undefined = undefined;
  /** The key of the line whose `Promise.all` that wait was part of. */
  join: string | undefined = undefined;
  /** Whether it ended no wait, and no later one has claimed it. `site` is then where its handle or timer was made. */
  isUnclaimed = false;
  /** Set for an unclaimed turn that a channel of the program's woke. */
  channel: Channel | undefined = undefined;
  /** False for a turn that brought new work, which a library does not do for the line that was waiting meanwhile. */
  worksForSite = true;
  ended: EndedWait[] | undefined = undefined;

  // From the samples.
  sleptMs = 0;
  /** The time of code that ran with no line of the program on the stack, such as a driver that parses a reply. */
  libraryMs = 0;
  /** The outermost function of the program that was seen to run. */
  listener: Spender | undefined = undefined;

  constructor(at: number, lastAsyncId: number) {
    this.at = this.lastAt = at;
    this.lastAsyncId = lastAsyncId;
  }
}
