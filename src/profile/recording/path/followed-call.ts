import { type Arrival, bothPaths, type Path } from './path.js';

/** What the critical path knows of one call. */
export class FollowedCall {
  // One is made for every call, and on Node 20 #private members make that slower.
  private beganInTurn = 0;
  private ledToBy: Arrival | undefined = undefined;
  private servesAs: 'first' | 'further' | undefined = undefined;
  private lastRan: Path | undefined = undefined;
  /** Stands for the ends of the children that it has awaited. */
  private childEnds: Path | undefined = undefined;

  /** The turn of the event loop in which it was put in progress. */
  get turn(): number {
    return this.beganInTurn;
  }

  /** The work from outside that had led to it. */
  get arrival(): Arrival | undefined {
    return this.ledToBy;
  }

  /** Set if it is an outermost call for that work. */
  get serves(): 'first' | 'further' | undefined {
    return this.servesAs;
  }

  /** The path when its code last ran. */
  get path(): Path | undefined {
    return this.lastRan;
  }

  began(turn: number, arrival: Arrival | undefined, serves: 'first' | 'further' | undefined): void {
    this.beganInTurn = turn;
    this.ledToBy = arrival;
    this.servesAs = serves;
  }

  ranUntil(path: Path): void {
    this.lastRan = path;
  }

  awaitedChild(end: Path): void {
    this.childEnds = bothPaths(end, this.childEnds);
  }

  /** The call ends at the end of this path, which could not have come before the ends of the children that it awaited. */
  end(path: Path): void {
    if (this.childEnds !== undefined) path.join(this.childEnds);
    this.lastRan = this.childEnds = undefined;
  }
}
