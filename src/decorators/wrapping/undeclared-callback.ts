import type { Method } from '../../platform/method.js';
import { isObject } from '../../platform/value-tests.js';

const ADVICE =
  'The method seems to take a callback, but its calls are taken to end when it returns, so their times may be too short. ' +
  'Set callback: true to end them at the callback, or callback: false if they are right';

const CALLBACK_NAME = /(?:^|_)(?:cb|callback|done)$|[a-z](?:Cb|Callback|Done)$|^_?(?:C[bB]|Call[bB]ack|callBack|Done)$/;
const ERROR_NAME = /^_?err(?:or)?$/i;

/** Gives a warning if a call looks like one with a callback, going by the names of the parameters. */
export function adviceOnCallback(method: Method, lastArgument: unknown): string | undefined {
  if (typeof lastArgument !== 'function') return undefined;
  const namesCallback = CALLBACK_NAME.test(parameterNames(method).at(-1) ?? '');
  return namesCallback || ERROR_NAME.test(parameterNames(lastArgument as Method)[0] ?? '') ? ADVICE : undefined;
}

/** Good enough for plain parameter lists, which are the ones that callbacks come in. */
function parameterNames(method: Method): string[] {
  const source = Function.prototype.toString.call(method);
  const list = /^[^(=]*\(([^)]*)\)|^(?:async\s+)?([\w$]+)\s*=>/.exec(source);
  return (list?.[1] ?? list?.[2] ?? '').split(',').flatMap((parameter) => /[\w$]+/.exec(parameter)?.[0] ?? []);
}

/** A method that also returns a promise is followed by that. This runs no getter, and takes a strict proxy for plain. */
export function seemsThenable(result: unknown): boolean {
  try {
    return isObject(result) && 'then' in result;
  } catch {
    return false;
  }
}
