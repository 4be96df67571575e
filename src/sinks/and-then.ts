import { isThenable } from '../platform/value-tests.js';

/** Passes on the result of a function that may be async. No promise is made for a synchronous result. */
export function andThen<V>(answer: V | PromiseLike<V>, use: (value: V) => unknown): unknown {
  return isThenable(answer) ? Promise.resolve(answer).then(use) : use(answer);
}
