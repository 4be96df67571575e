/** Hears how a promise settles. Neither method throws. */
export interface Settlement {
  settle(value: unknown): void;
  fail(error: unknown): void;
}

/**
 * Gives a promise that settles like a new one that no one else has, just after the listener has heard. Listening marks
 * the original as handled, so the caller must get this one: if they ignore it, its rejection is still unhandled, once.
 */
export function derivePromise<T>(promise: PromiseLike<T>, listener: Settlement): PromiseLike<T> {
  return promise.then(
    (value) => {
      listener.settle(value);
      return value;
    },
    (error: unknown) => {
      listener.fail(error);
      throw error;
    },
  );
}
