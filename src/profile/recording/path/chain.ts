import { addTo } from '../../../platform/sums.js';

/** The most links that a chain keeps apart, beyond one for each kind of time in it. */
const MAX_LINKS = 64;

/** Milliseconds by kind of time. The keys are the `computing` and `waiting` numbers of accounts. */
export type Totals = Map<number, number>;

/**
 * A sequence of work and waits, as a linked list from its end. Extending a chain leaves it as it was, so any number of
 * waits can keep it for the price of a pointer. Old links are added up, which keeps its memory fixed.
 */
export class Chain {
  private before: Chain | undefined;
  private readonly kind: number;
  private readonly ms: number;
  private linksLeft: number;
  /** Stands for this link and all before it, once they have been added up. */
  private sums: Totals | undefined;

  private constructor(before: Chain | undefined, kind: number, ms: number, linksLeft: number) {
    this.before = before;
    this.kind = kind;
    this.ms = ms;
    this.linksLeft = linksLeft;
    this.sums = undefined;
  }

  static empty(): Chain {
    return new Chain(undefined, 0, 0, MAX_LINKS);
  }

  extend(kind: number, ms: number): Chain {
    if (this.linksLeft === 0) {
      this.sums = this.totals();
      this.before = undefined;
      this.linksLeft = MAX_LINKS + this.sums.size;
    }
    return new Chain(this, kind, ms, this.linksLeft - 1);
  }

  totals(): Totals {
    return Chain.totalsOf(this);
  }

  /** Adds the last `ms` of the chain to `totals`. `earlier` is the chain as it was that long ago. */
  addTail(ms: number, earlier: Chain, totals: Totals): void {
    Chain.addTailOf(this, ms, earlier, totals);
  }

  private static totalsOf(end: Chain): Totals {
    const totals: Totals = new Map();
    for (let link: Chain | undefined = end; link !== undefined; link = link.before) {
      if (link.sums === undefined) addTo(totals, link.kind, link.ms);
      else for (const [kind, ms] of link.sums) addTo(totals, kind, ms);
    }
    return totals;
  }

  private static addTailOf(end: Chain, ms: number, earlier: Chain, totals: Totals): void {
    let leftMs = ms;
    for (let link: Chain | undefined = end; link !== undefined && leftMs > 0; link = link.before) {
      if (link.sums !== undefined) {
        addGrowth(totals, earlier.totals(), link.sums, leftMs);
        return;
      }
      addTo(totals, link.kind, Math.min(link.ms, leftMs));
      leftMs -= link.ms;
    }
  }
}

/** Links that were added up have lost their order, so `ms` is shared out by how much each kind of time has grown. */
function addGrowth(totals: Totals, from: Totals, to: Totals, ms: number): void {
  const growths = [...to].map(([kind, sum]) => [kind, Math.max(0, sum - (from.get(kind) ?? 0))] as const);
  const grownMs = growths.reduce((sum, [, growth]) => sum + growth, 0);
  if (grownMs > 0) for (const [kind, growth] of growths) addTo(totals, kind, (ms * growth) / grownMs);
}
