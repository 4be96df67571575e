import { hasMethods } from '../../../platform/value-tests.js';
import type { Settlement } from './derive-promise.js';
import type { PromiseForecast } from './promise-forecast.js';
import { isEagerPromise, isNativePromise } from './promise-shapes.js';
import { type RejectionLog, observePromise } from './observe-promise.js';

/** Has a listener told when a thenable's work ends. It does not call the thenable's `then`, which may do more. */
export type ObserveWork = (listener: Settlement, log: RejectionLog) => void;

interface ChildProcess {
  once(event: 'exit', listener: (code: number | null) => void): unknown;
}

/**
 * Finds the work of a thenable that runs already, or gives undefined if nothing shows that it does. There are two
 * signs: it stands for a process (zx, execa 5), or it holds a promise that the call made (neverthrow, openai).
 */
export function runningWorkOf(thenable: object, forecast: PromiseForecast): ObserveWork | undefined {
  if ('pid' in thenable && hasMethods(thenable, 'kill')) {
    if (isNativePromise(thenable)) return (listener, log) => void observePromise(thenable, listener, log);
    if (typeof thenable.pid === 'number' && Reflect.get(thenable, 'exitCode') === null)
      return observeExit.bind(undefined, thenable as object as ChildProcess);
  }
  // An older promise, such as that of a connection, is not this call's work.
  const observed = new Set<object>(promisesIn(thenable).filter((promise) => forecast.mayPredateCall(promise)));
  if (promisesIn(thenable).length !== observed.size + 1) return undefined;
  return (listener, log) => {
    // Using the thenable may add a promise for a further step, such as reading a response's body.
    const observeNext = (value?: unknown): void => {
      const next = promisesIn(thenable).find((promise) => !observed.has(promise));
      if (next === undefined) {
        listener.settle(value);
        return;
      }
      observed.add(next);
      observePromise(next, { settle: observeNext, fail: listener.fail.bind(listener) }, log);
    };
    observeNext();
  };
}

/** Whether a thenable has a promise among its members. Only the promise hook can tell if the call made that promise. */
export function holdsPromise(thenable: object): boolean {
  return promisesIn(thenable).length > 0;
}

function observeExit(child: ChildProcess, listener: Settlement): void {
  child.once('exit', (code) => {
    if (code === 0) listener.settle(child);
    else listener.fail(new Error('The process failed'));
  });
}

/** The native promises among an object's own members, found by descriptors so that no getter runs. */
function promisesIn(holder: object): Promise<unknown>[] {
  const found: Promise<unknown>[] = [];
  for (const key of Object.getOwnPropertyNames(holder)) {
    const member: unknown = Reflect.getOwnPropertyDescriptor(holder, key)?.value;
    try {
      if (isNativePromise(member) && isEagerPromise(member)) found.push(member);
    } catch {
      // A member that throws when it is read is no promise.
    }
  }
  return found;
}
