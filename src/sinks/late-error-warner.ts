import { isObject } from '../platform/value-tests.js';
import { showValue } from '../validation/check-options.js';
import type { Failure } from './sink-state.js';

/**
 * A promise settles once, so a later error cannot reach the caller. The function that this returns emits a process
 * warning for the first such error. It ignores aborts, and repeats of the error that the caller already has.
 */
export function lateErrorWarner(where: string): (error: unknown, outcome: Failure | undefined) => void {
  let warned = false;
  return (error, outcome): void => {
    const { name, message } = (isObject(error) ? error : {}) as Partial<Error>;
    if (warned || name === 'AbortError' || (outcome !== undefined && Object.is(error, outcome.error))) return;
    warned = true;
    const text = typeof message === 'string' ? JSON.stringify(message) : showValue(error);
    const warning = new Error(`${where}: an error came after the outcome was decided: ${text}`, { cause: error });
    process.emitWarning(Object.assign(warning, { name: 'SinkmeterWarning' }));
  };
}
