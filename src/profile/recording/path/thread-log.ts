import type { Account } from './account.js';
import type { Path } from './path.js';

/** The stretches that are remembered. A power of two. */
const SIZE = 4096;
/** A period with more stretches than this is shared out by samples. */
const FEW_STRETCHES = 8;
const MAX_SAMPLES = 64;
/** One sample is enough for this share of the profile so far, because the errors of many average out. */
const SAMPLE_SHARE = 0.001;
/** Steps through 0 to 1 without repeating, so that samples do not fall in step with a program's own rhythm. */
const GOLDEN_RATIO = 0.6180339887498949;

/** Who held the thread lately. A stretch in which it slept has no holder. */
export class ThreadLog {
  readonly #ends = new Float64Array(SIZE);
  readonly #holders: (Account | undefined)[] = [];
  #count = 0;
  #offset = 0;

  /** The account held the thread, or the thread slept, up to this moment. */
  add(holder: Account | undefined, end: number): void {
    if (this.#count === 0 || this.#holderOf(this.#count - 1) !== holder) this.#holders[this.#count++ % SIZE] = holder;
    this.#ends[(this.#count - 1) % SIZE] = end;
  }

  /** Gives one holder's latest stretches, from this moment on, to another. */
  reassign(from: Account, to: Account, since: number): void {
    const oldest = Math.max(0, this.#count - SIZE);
    for (let index = this.#count - 1; index >= oldest && this.#endOf(index) > since; index--) {
      if (this.#holderOf(index) === from) this.#holders[index % SIZE] = to;
    }
  }

  /** Extends a path up to `to` with the code that held the thread meanwhile, in a fixed number of steps. */
  replay(path: Path, to: number, halvedShare: number, waiter: Account): void {
    const from = path.at;
    if (to <= from || this.#count === 0) return;
    const oldest = Math.max(0, this.#count - SIZE);
    const last = this.#stretchAt(to, oldest, this.#count - 1);
    const first = this.#stretchAt(from, oldest, last);
    const samples = Math.min(MAX_SAMPLES, Math.ceil((to - from) / (to * SAMPLE_SHARE)));
    if (last - first < Math.max(FEW_STRETCHES, samples / 4)) {
      for (let index = first; index < last; index++) {
        extend(path, this.#holderOf(index), this.#endOf(index), halvedShare, waiter);
      }
      extend(path, this.#holderOf(last), to, halvedShare, waiter);
      return;
    }
    // What is older than the log is taken to be like the rest.
    const knownFrom = first === oldest && oldest > 0 ? this.#endOf(first) : from;
    this.#offset = (this.#offset + GOLDEN_RATIO) % 1;
    let index = first;
    for (let sample = 0; sample < samples; sample++) {
      const before = this.#holderOf(index);
      index = this.#stretchAt(knownFrom + ((to - knownFrom) * (sample + this.#offset)) / samples, index, last);
      if (this.#holderOf(index) !== before)
        extend(path, before, from + ((to - from) * sample) / samples, halvedShare, waiter);
    }
    extend(path, this.#holderOf(index), to, halvedShare, waiter);
  }

  /** The first stretch from `first` to `last` that ends at this moment or later, or else `last`. */
  #stretchAt(at: number, first: number, last: number): number {
    if (first < last && this.#endOf(last - 1) < at) return last;
    let low = first;
    let high = last;
    while (low < high) {
      const middle = low + ((high - low) >> 1);
      if (this.#endOf(middle) < at) low = middle + 1;
      else high = middle;
    }
    return low;
  }

  #holderOf(index: number): Account | undefined {
    return this.#holders[index % SIZE];
  }

  #endOf(index: number): number {
    return this.#ends[index % SIZE]!;
  }
}

function extend(path: Path, holder: Account | undefined, to: number, halvedShare: number, waiter: Account): void {
  if (holder === undefined) path.wait(waiter, to);
  else path.compute(holder, to, halvedShare);
}
