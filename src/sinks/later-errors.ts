import { isObject } from '../platform/value-tests.js';
import { showValue } from '../validation/check-options.js';
import type { Failure } from './sink-state.js';

/**
 * A promise rejects once, so an error that comes after the outcome has no way to the caller. This gives a function that
 * makes a process warning of the first such error. Echoes of the outcome are left out.
 */
export function laterErrors(where: string): (error: unknown, outcome: Failure | undefined) => void {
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
