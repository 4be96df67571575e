/** Picks about one call in N. The gaps are random, so a slow call with a period is as likely to be picked as any. */
export class Sampler {
  readonly every: number;
  #countdown = 1;
  #seed = 0x2545f491;

  constructor(every: number) {
    this.every = every;
  }

  due(): boolean {
    if (--this.#countdown > 0) return false;
    this.#countdown = this.#nextGap();
    return true;
  }

  // Xorshift, because drawing from `Math.random` would shift the sequence of a program that seeds it.
  #nextGap(): number {
    let seed = this.#seed;
    seed ^= seed << 13;
    seed ^= seed >>> 17;
    seed ^= seed << 5;
    this.#seed = seed;
    return 1 + ((seed >>> 0) % (2 * this.every - 1));
  }
}

/** Which calls to pick: all, none, or those that a sampler picks. */
export type Sampling = Sampler | boolean;

/** Whether the next call is picked. */
export function isPicked(sampling: Sampling): boolean {
  return sampling === true || (sampling !== false && sampling.due());
}
