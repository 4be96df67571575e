/** The share of the run that one budget's captures may take. */
const BUDGET_SHARE = 0.01;
/** The most time that can be saved up, and what a profile starts with. Loading ES modules makes many promises. */
const MOST_CREDIT_MS = 10;
/** Each such amount of debt halves the chance of a capture. */
const HALVING_DEBT_MS = 1;
/** A capture that took longer was interrupted, by garbage collection or by another process. */
const LONGEST_CAPTURE_MS = 0.3;

/** Decides which stretches of a run get stack captures, so that they take a fixed share of its time. */
export class CaptureBudget {
  readonly #random: () => number;
  #creditMs = MOST_CREDIT_MS;
  #creditedAt: number;

  constructor(now: number, seed: number) {
    this.#creditedAt = now;
    this.#random = seededRandom(seed);
  }

  spend(ms: number): void {
    this.#creditMs -= Math.min(ms, LONGEST_CAPTURE_MS);
  }

  /**
   * Gives 0 if the next stretch is to be skipped, and otherwise the number of stretches that it stands for. It is drawn
   * by chance, because a fixed rhythm could keep meeting the same line of a loop.
   *
   * @param oneIn how many it is to stand for while the budget is not in debt.
   */
  draw(now: number, oneIn = 1): number {
    this.#creditMs = Math.min(MOST_CREDIT_MS, this.#creditMs + (now - this.#creditedAt) * BUDGET_SHARE);
    this.#creditedAt = now;
    const weight = Math.max(1, this.#creditMs >= 0 ? oneIn : oneIn * 2 ** (-this.#creditMs / HALVING_DEBT_MS));
    return this.#random() * weight < 1 ? weight : 0;
  }
}

/** A xorshift generator. `Math.random` would take numbers from a program that has seeded or mocked it. */
function seededRandom(seed: number): () => number {
  let state = Math.imul(seed, 0x9e3779b9);
  return () => {
    state ^= state << 13;
    state ^= state >>> 17;
    state ^= state << 5;
    return (state >>> 0) / 2 ** 32;
  };
}
