/** A queue whose `shift` stays cheap however long it is, as an array's does not. */
export class Fifo<T> {
  #incoming: T[] = [];
  /** The oldest is last. */
  #outgoing: T[] = [];

  get size(): number {
    return this.#incoming.length + this.#outgoing.length;
  }

  push(item: T): void {
    this.#incoming.push(item);
  }

  /** Takes the oldest. There must be one. */
  shift(): T {
    if (this.#outgoing.length === 0) [this.#outgoing, this.#incoming] = [this.#incoming.reverse(), this.#outgoing];
    return this.#outgoing.pop() as T;
  }

  /** Takes all, oldest first. */
  drain(): T[] {
    return this.#outgoing.splice(0).reverse().concat(this.#incoming.splice(0));
  }
}
