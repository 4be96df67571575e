import { unnoticedAfter } from '../../platform/background-timer.js';

/** A lazy result that nobody starts within one to two such periods is warned of, ahead of the final report. */
const PATIENCE_MS = 5000;

interface Counter {
  calls: number;
}

/** The mark on one call. */
export interface UnfollowedMark {
  /** The call can be followed after all. */
  remove(): void;
  /** The call has ended, so it will never be followed. */
  confirm(): void;
}

/** Counts the calls of a stage whose work goes on where sinkmeter cannot see it, and warns of them. */
export class UnfollowedCalls {
  readonly #warn: (advice: string) => void;
  /** Since the last final report, by advice. */
  #totals = new Map<string, Counter>();
  /** Of those, the calls of the current period. */
  readonly #newest = new Map<string, Counter>();

  /** `warn` must hold back advice that it has given before. */
  constructor(warn: (advice: string) => void) {
    this.#warn = warn;
  }

  get count(): number {
    let count = 0;
    for (const { calls } of this.#totals.values()) count += calls;
    return count;
  }

  mark(advice: string): UnfollowedMark {
    const total = this.#totals.get(advice) ?? { calls: 0 };
    this.#totals.set(advice, total);
    const period = this.#newest.get(advice) ?? this.#startPeriod(advice);
    total.calls++;
    period.calls++;
    return {
      remove: (): void => {
        total.calls--;
        period.calls--;
      },
      confirm: (): void => {
        this.#warn(advice);
      },
    };
  }

  /** Warns of the calls that are still marked, and gives their number for a final report. */
  take(): number {
    const { count } = this;
    const totals = this.#totals;
    this.#totals = new Map();
    for (const [advice, { calls }] of totals) if (calls > 0) this.#warn(advice);
    return count;
  }

  #startPeriod(advice: string): Counter {
    const period = { calls: 0 };
    this.#newest.set(advice, period);
    unnoticedAfter(PATIENCE_MS, () => {
      this.#newest.delete(advice);
      if (period.calls === 0) return;
      unnoticedAfter(PATIENCE_MS, () => {
        if (period.calls > 0) this.#warn(advice);
      });
    });
    return period;
  }
}
