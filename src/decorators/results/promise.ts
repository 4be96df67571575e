import { isEagerPromise, standInFor } from './derive-promise.js';
import type { ResultKind } from './result-kind.js';

/** The call ends when the promise settles. */
export const promiseResult: ResultKind<Promise<unknown>> = {
  emits: false,
  matches: isEagerPromise,
  follow: standInFor,
};
