/** The place that is reached by following some attributes: each key, then its value. */
interface Node<T> {
  found: T | undefined;
  /** The key that comes next. Nearly all calls give the same keys in the same order, so others go in a short list. */
  key: string | undefined;
  byValue: Map<unknown, Node<T>> | undefined;
  otherKey: Node<T> | undefined;
}

/** Finds what was kept for a user's attributes by walking their values, with no sorting and no strings built. */
export class AttributesCache<T> {
  readonly #root = newNode<T>();
  #room: number;

  /** Past `limit` entries, further ones are not kept. */
  constructor(limit: number) {
    this.#room = limit;
  }

  get(attributes: object): T | undefined {
    let node: Node<T> | undefined = this.#root;
    for (const key in attributes) {
      while (node !== undefined && node.key !== key) node = node.otherKey;
      node = node?.byValue?.get((attributes as Record<string, unknown>)[key]);
    }
    return node?.found;
  }

  /** An object with no keys is not kept, because a promise or a Map, which are faults, would look the same. */
  set(attributes: object, value: T): void {
    if (this.#room === 0) return;
    let node = this.#root;
    for (const [key, each] of Object.entries(attributes)) {
      while ((node.key ??= key) !== key) node = node.otherKey ??= newNode();
      const byValue = (node.byValue ??= new Map<unknown, Node<T>>());
      node = byValue.get(each) ?? newNode();
      byValue.set(each, node);
    }
    if (node === this.#root || node.found !== undefined) return;
    node.found = value;
    this.#room--;
  }
}

function newNode<T>(): Node<T> {
  return { found: undefined, key: undefined, byValue: undefined, otherKey: undefined };
}
