/** The share of the run that stack captures may take. */
const BUDGET_SHARE = 0.015;
/** The most time that can be saved up, and what a profile starts with. Loading ES modules makes many promises. */
const MOST_CREDIT_MS = 20;
/** Each such amount of debt halves the chance of a capture. */
const HALVING_DEBT_MS = 0.5;

/** Decides which stretches of a run get stack captures, so that they take a fixed share of its time. */
export class CaptureBudget {
  readonly #random: () => number;
  #creditMs = MOST_CREDIT_MS;
  #creditedAt: number;

  constructor(now: number, random: () => number = seededRandom()) {
    this.#creditedAt = now;
    this.#random = random;
  }

  spend(ms: number): void {
    // A capture that was interrupted, by garbage collection or another process, must not stop all further ones.
    this.#creditMs -= Math.min(ms, HALVING_DEBT_MS);
  }

  /**
   * Gives 0 if the next stretch is to be skipped, and otherwise the number of stretches that it stands for. It is drawn
   * by chance, because a fixed rhythm could keep meeting the same line of a loop.
   */
  draw(now: number): number {
    this.#creditMs = Math.min(MOST_CREDIT_MS, this.#creditMs + (now - this.#creditedAt) * BUDGET_SHARE);
    this.#creditedAt = now;
    if (this.#creditMs >= 0) return 1;
    const weight = 2 ** (-this.#creditMs / HALVING_DEBT_MS);
    return this.#random() * weight < 1 ? weight : 0;
  }
}

/** A xorshift generator. `Math.random` would take numbers from a program that has seeded or mocked it. */
function seededRandom(): () => number {
  let state = 0x9e3779b9;
  return () => {
    state ^= state << 13;
    state ^= state >>> 17;
    state ^= state << 5;
    return (state >>> 0) / 2 ** 32;
  };
}
