import type { Series } from './series.js';

/** The place that is reached by following some attributes: each key, then its value. */
class Node {
  series: Series | undefined = undefined;
  /** The key that comes next. Nearly all calls give the same keys in the same order, so others go in a short list. */
  key: string | undefined = undefined;
  byValue: Map<unknown, Node> | undefined = undefined;
  otherKey: Node | undefined = undefined;
}

/** Finds the series for a user's attributes object by walking its values, with no sorting and no strings built. */
export class SeriesCache {
  readonly #root = new Node();
  #size = 0;

  get size(): number {
    return this.#size;
  }

  get(attributes: object): Series | undefined {
    let node: Node | undefined = this.#root;
    for (const key in attributes) {
      while (node !== undefined && node.key !== key) node = node.otherKey;
      node = node?.byValue?.get((attributes as Record<string, unknown>)[key]);
    }
    return node?.series;
  }

  /** An object with no keys is not kept, because a promise or a Map, which are faults, would look the same. */
  set(attributes: object, series: Series): void {
    let node = this.#root;
    for (const [key, value] of Object.entries(attributes)) {
      while ((node.key ??= key) !== key) node = node.otherKey ??= new Node();
      const byValue = (node.byValue ??= new Map<unknown, Node>());
      node = byValue.get(value) ?? new Node();
      byValue.set(value, node);
    }
    if (node === this.#root || node.series !== undefined) return;
    node.series = series;
    this.#size++;
  }
}
