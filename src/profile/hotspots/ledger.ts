import { addTo } from '../../platform/sums.js';
import type { SourceFile } from './source-file.js';

/** The name of the function for a line that is in none. */
export const TOP_LEVEL = '(top level)';

/** One line of a file, or a range where the line cannot be told. Lines count from 0. */
export interface Place {
  readonly source: SourceFile;
  readonly line: number;
  readonly lastLine: number;
  /** What V8 calls the function there. It is empty if V8 has no name, or does not know the function. */
  readonly name: string;
  readonly library?: string | undefined;
  /** For a call of a library that its name did not give away: the first and last line that it may be on. */
  readonly mayBeIn?: readonly [number, number];
}

/** Something that time is charged to. Its place is worked out late, because that may mean reading the source. */
export interface Spender {
  /** Whether its place is known without the source. */
  readonly isExact: boolean;
  place(): Place;
}

/** What has been charged to one spender, or to one line. */
export class Time {
  computingMs = 0;
  waitingMs = 0;
  waits = 0;
  /** The waits during which another of their kind ended. */
  overlapping = 0;
  /** The key `undefined` stands for no stage, and for no library. */
  readonly byStage = new Map<string | undefined, number>();
  readonly byLibrary = new Map<string | undefined, number>();

  get totalMs(): number {
    return this.computingMs + this.waitingMs;
  }

  add(other: Time, share = 1): this {
    this.computingMs += other.computingMs * share;
    this.waitingMs += other.waitingMs * share;
    this.waits += other.waits * share;
    this.overlapping += other.overlapping * share;
    for (const [stage, ms] of other.byStage) addTo(this.byStage, stage, ms * share);
    for (const [library, ms] of other.byLibrary) addTo(this.byLibrary, library, ms * share);
    return this;
  }
}

/** The time of each spender. The key `undefined` has the time that belongs to no line. */
export class Ledger extends Map<Spender | undefined, Time> {
  of(spender: Spender | undefined): Time {
    let time = this.get(spender);
    if (time === undefined) this.set(spender, (time = new Time()));
    return time;
  }
}

/** The key with the largest sum. */
export function largestOf<Key>(sums: ReadonlyMap<Key, number>): Key | undefined {
  return [...sums].sort(([, a], [, b]) => b - a)[0]?.[0];
}
