/** The least time between two marks. */
const MARK_GAP_MS = 10_000;
const MAX_MARKS = 7;

/** How fast a run has lately been going: over about a minute, or over its last seven items if those took longer. */
export class RecentPace {
  readonly #marks: { at: number; done: number }[];

  constructor(startedAt: number) {
    this.#marks = [{ at: startedAt, done: 0 }];
  }

  /** Notes that `done` items of the run had finished at this time. */
  mark(at: number, done: number): void {
    if (at - (this.#marks.at(-1)?.at ?? at) < MARK_GAP_MS) return;
    if (this.#marks.push({ at, done }) > MAX_MARKS) this.#marks.shift();
  }

  /** The time that `items` more will take, if `done` had finished at this time. Undefined while there is no pace. */
  timeFor(items: number, at: number, done: number): number | undefined {
    const [oldest] = this.#marks;
    if (oldest === undefined || at <= oldest.at || done <= oldest.done) return undefined;
    return (items * (at - oldest.at)) / (done - oldest.done);
  }
}
