import type { Account } from './account.js';
import type { Path } from './path.js';

/** The stretches that are remembered. A power of two. */
const SIZE = 4096;
/** A period with more stretches than this is shared out by samples, at most as many. */
const MAX_SAMPLES = 8;
/** One sample is enough for this share of the profile so far, because the errors of many average out. */
const SAMPLE_SHARE = 0.001;
/** Steps through 0 to 1 without repeating, so that samples do not fall in step with a program's own rhythm. */
const GOLDEN_RATIO = 0.6180339887498949;

/** Who held the thread lately. Ask only about periods in which it did not sleep. */
export class ThreadLog {
  readonly #ends = new Float64Array(SIZE);
  readonly #holders: Account[] = [];
  #count = 0;
  #offset = 0;

  /** The account held the thread up to this moment. */
  add(holder: Account, end: number): void {
    if (this.#count === 0 || this.#holderOf(this.#count - 1) !== holder) this.#holders[this.#count++ % SIZE] = holder;
    this.#ends[(this.#count - 1) % SIZE] = end;
  }

  /** Extends a path up to `to` with the code that held the thread meanwhile, in a fixed number of steps. */
  replay(path: Path, to: number, halvedShare: number): void {
    const from = path.at;
    if (to <= from || this.#count === 0) return;
    const first = this.#stretchAt(from);
    const last = this.#stretchAt(to);
    if (last - first < MAX_SAMPLES) {
      for (let index = first; index < last; index++)
        path.compute(this.#holderOf(index), this.#endOf(index), halvedShare);
      path.compute(this.#holderOf(last), to, halvedShare);
      return;
    }
    // What is older than the log is taken to be like the rest.
    const knownFrom = first === this.#count - SIZE ? this.#endOf(first) : from;
    const samples = Math.min(MAX_SAMPLES, Math.ceil((to - from) / (to * SAMPLE_SHARE)));
    this.#offset = (this.#offset + GOLDEN_RATIO) % 1;
    for (let sample = 0; sample < samples; sample++) {
      const at = knownFrom + ((to - knownFrom) * (sample + this.#offset)) / samples;
      const end = sample === samples - 1 ? to : from + ((to - from) * (sample + 1)) / samples;
      path.compute(this.#holderOf(this.#stretchAt(at)), end, halvedShare);
    }
  }

  /** The first remembered stretch that ends at this moment or later, or else the last. */
  #stretchAt(at: number): number {
    let low = Math.max(0, this.#count - SIZE);
    let high = this.#count - 1;
    if (low < high && this.#endOf(high - 1) < at) return high;
    while (low < high) {
      const middle = low + ((high - low) >> 1);
      if (this.#endOf(middle) < at) low = middle + 1;
      else high = middle;
    }
    return low;
  }

  #holderOf(index: number): Account {
    return this.#holders[index % SIZE]!;
  }

  #endOf(index: number): number {
    return this.#ends[index % SIZE]!;
  }
}
