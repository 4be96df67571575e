import { type Channel, type Claim, Turn } from './turn.js';

/** The newest turns stay open to correction, since a wait that ends later may claim their sleeps. */
const OPEN_TURNS = 2000;

/** The turns of the event loop in order, each with the line that its sleep goes to. */
export class TurnLog {
  readonly turns: Turn[];
  /** The latest turns that ended no wait, such as those of a progress timer or of the first part of a reply. */
  readonly #unclaimed: Turn[] = [];

  constructor(now: number) {
    this.turns = [new Turn(now, 0)];
  }

  begin(now: number, lastAsyncId: number): Turn {
    const { turns } = this;
    const [before, last] = [turns[turns.length - 2], turns[turns.length - 1]];
    if (before?.weight === 0 && last?.weight === 0 && before.size === last.size) {
      before.lastAt = last.lastAt;
      before.count += last.count;
      before.sleptMs += last.sleptMs;
      before.libraryMs += last.libraryMs;
      turns.pop();
    }
    const turn = new Turn(now, lastAsyncId);
    turn.size = 32 - Math.clz32(now - (last?.lastAt ?? now));
    turns.push(turn);
    return turn;
  }

  /**
   * The turn ended no wait. Its sleep goes to the first to end of the waits that are pending, and otherwise stays
   * with the line that made its timer or channel.
   */
  endedNothing(turn: Turn, maker: Claim | undefined, channel: Channel | undefined): void {
    turn.claim = maker;
    turn.channel = channel;
    turn.isUnclaimed = true;
    turn.bringsWork = maker === undefined;
    if (this.#unclaimed.push(turn) > 2 * OPEN_TURNS) this.#unclaimed.splice(0, OPEN_TURNS);
  }

  /** The turn ended the wait with this async id. */
  endedWait(turn: Turn, claim: Claim, asyncId: number, overlaps: boolean): void {
    turn.claim = turn.ended = claim;
    turn.overlaps = overlaps;
    while ((this.#unclaimed.at(-1)?.lastAsyncId ?? -1) >= asyncId) {
      const earlier = this.#unclaimed.pop()!;
      earlier.claim = claim;
      earlier.channel = undefined;
      earlier.isUnclaimed = false;
      // A wait that has time must be counted.
      turn.weight = 1;
    }
  }

  /** That wait was the last of a `Promise.all`. The branches that ended while it was pending held nothing up. */
  endedJoin({ claim }: Turn, asyncId: number): void {
    const { turns } = this;
    for (let index = turns.length - 2; index >= Math.max(0, turns.length - OPEN_TURNS); index--) {
      const earlier = turns[index];
      if (earlier === undefined || earlier.lastAsyncId < asyncId) return;
      if (earlier.claim?.join === claim?.join) earlier.claim = claim;
    }
  }

  /** Removes and gives the turns that nothing will change any more. Their samples must have been added. */
  takeSettled(): Turn[] {
    return this.turns.splice(0, Math.max(0, this.turns.length - OPEN_TURNS));
  }
}
