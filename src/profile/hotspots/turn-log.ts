import { Turn } from './turn.js';

/** The newest turns stay open to correction, since a wait that ends later may claim their sleeps. */
const OPEN_TURNS = 2000;

/** The turns of the event loop in order, each with the line that its sleep goes to. */
export class TurnLog {
  readonly turns: Turn[];
  /** The latest turns that ended no wait, such as those of a progress timer or of the first part of a reply. */
  #unclaimed: Turn[] = [];

  constructor(now: number) {
    this.turns = [new Turn(now, 0)];
  }

  begin(now: number, lastAsyncId: number): Turn {
    const { turns } = this;
    const [before, last] = [turns[turns.length - 2], turns[turns.length - 1]];
    if (before?.weight === 0 && last?.weight === 0) {
      before.lastAt = last.lastAt;
      before.count += last.count;
      before.resuming += last.resuming;
      before.sleptMs += last.sleptMs;
      before.libraryMs += last.libraryMs;
      turns.pop();
    }
    const turn = new Turn(now, lastAsyncId);
    turns.push(turn);
    return turn;
  }

  /** The turn ended no wait. Its sleep goes to the next wait that ends, if that is pending already. */
  endedNothing(turn: Turn): void {
    turn.isUnclaimed = true;
    if (turn.weight > 0 && this.#unclaimed.push(turn) > 2 * OPEN_TURNS) this.#unclaimed.splice(0, OPEN_TURNS);
  }

  /** The turn ended the wait with this async id. */
  endedWait(turn: Turn, asyncId: number): void {
    if (this.#unclaimed.length === 0) return;
    for (const earlier of this.#unclaimed) {
      if (earlier.lastAsyncId >= asyncId) claim(earlier, turn);
    }
    this.#unclaimed = [];
  }

  /** That wait was the last of a `Promise.all`. The branches that ended while it was pending held nothing up. */
  endedJoin(turn: Turn, asyncId: number): void {
    const { turns } = this;
    for (let index = turns.length - 2; index >= Math.max(0, turns.length - OPEN_TURNS); index--) {
      const earlier = turns[index];
      if (earlier === undefined || earlier.lastAsyncId < asyncId) return;
      if (earlier.join === turn.join) claim(earlier, turn);
    }
  }

  /** Removes and gives the turns that nothing will change any more. Their samples must have been added. */
  takeSettled(): Turn[] {
    return this.turns.splice(0, Math.max(0, this.turns.length - OPEN_TURNS));
  }
}

function claim(earlier: Turn, { site, stage, library, join, weight }: Turn): void {
  earlier.site = site;
  earlier.stage = stage;
  earlier.library = library;
  earlier.join = join;
  earlier.isUnclaimed = false;
  earlier.channel = undefined;
  if (weight === 0 && !earlier.isLong) earlier.weight = 0;
}
