import { isThenable, markHandled } from './value-tests.js';

/** Runs a user's hook so that neither a throw nor a rejected promise from it goes further than `onFault`. */
export function contain(hook: () => unknown, onFault: (fault: unknown) => void): void {
  try {
    const result = hook();
    if (isThenable(result)) result.then(undefined, onFault);
  } catch (fault) {
    onFault(fault);
  }
}

/** Passes on a hook's answer, unless it is a promise: that is a fault, and its rejection must not surface later. */
export function immediate(answer: unknown): unknown {
  if (!isThenable(answer)) return answer;
  if (Object.prototype.toString.call(answer) === '[object Promise]') markHandled(answer);
  throw new TypeError('it must give its answer at once, not a promise');
}
