import { isThenable } from '../platform/value-tests.js';

/** Uses the answer of a function that may be async. A synchronous answer costs no promise. */
export function andThen<V>(answer: V | PromiseLike<V>, use: (value: V) => unknown): unknown {
  return isThenable(answer) ? Promise.resolve(answer).then(use) : use(answer);
}
