import type { Spender } from './ledger.js';
import type { Site } from './sites.js';

/** The turns on both sides of a gap this long are always sampled. It is a power of two, as sizes are. */
export const LONG_MS = 16;

/** The line that a turn is charged to. */
export interface Claim {
  readonly site: Site;
  readonly stage: string | undefined;
  library: string | undefined;
  /** The key of the line whose `Promise.all` the wait was part of. */
  join: string | undefined;
  /** How many `await`s of that line went on in the turn. */
  awaits: number;
  /** Whether the turn ends what the line itself asked for, and not a library's later step. */
  readonly endsRequest: boolean;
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
  /** When the first and the last of them began, and how many they are. */
  readonly at: number;
  lastAt: number;
  count = 1;
  /** How long it had been since the turn before began: 0 for under a millisecond, and 1 more for each doubling. */
  size = 0;
  /** The latest async id when it began. A wait with this id or a lower one was pending during the sleep. */
  readonly lastAsyncId: number;
  /** How many turns it stands for: 1 if it was sure to be sampled, and 0 if it was not sampled. */
  weight = 0;
  /** Who gets its time. For a turn that ended nothing, this is at first the line that made its handle or timer. */
  claim: Claim | undefined = undefined;
  /** The wait that it ended, if any, and whether another of that kind had ended while it was pending. */
  ended: Claim | undefined = undefined;
  overlaps = false;
  /** Whether it ended no wait, and no later one has claimed it. */
  isUnclaimed = false;
  /** Set for an unclaimed turn that a channel of the program's woke. */
  channel: Channel | undefined = undefined;
  /** Whether it brought new work, which a library does not do for the line that was waiting meanwhile. */
  bringsWork = false;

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

  get isLong(): boolean {
    return 2 ** (this.size - 1) >= LONG_MS;
  }
}
