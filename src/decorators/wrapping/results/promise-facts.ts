/** A base class that returns its argument, so that a subclass adds its private fields to that object. */
const Adopter = function (target: object): object {
  return target;
} as unknown as new (target: object) => object;

/** What the promise hook has seen of one promise. */
export interface PromiseFacts {
  /** Its place in the order in which promises were made, or 0 if it was made while the hook was off. */
  serial: number;
  /** How many `then` and `await` calls it has had, apart from this package's own. */
  listeners: number;
  /** V8 named the promise that it was made from. */
  readonly hasParent: boolean;
  /** Its parent's facts, until it is known whether it really listens to that parent. */
  unconfirmedParent: PromiseFacts | undefined;
  /** The thread's count of unexplained events when it settled, or undefined while it is pending. */
  unexplainedAtSettling: number | undefined;
  /** The same for jobs that ran for a subclass of Promise. */
  subclassJobsAtSettling: number;
}

/** Keeps the facts in a private field of the promise. No one can see that, and it costs far less than a WeakMap. */
export class FactsField extends Adopter {
  readonly #facts: PromiseFacts;

  private constructor(promise: object, facts: PromiseFacts) {
    super(promise);
    this.#facts = facts;
  }

  static add(promise: object, facts: PromiseFacts): PromiseFacts {
    return new FactsField(promise, facts).#facts;
  }

  static of(promise: object): PromiseFacts | undefined {
    return #facts in promise ? promise.#facts : undefined;
  }
}
