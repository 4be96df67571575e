import type { Call } from '../../../core/recording/call.js';
import type { Method } from '../../../platform/method.js';
import { isThenable } from '../../../platform/value-tests.js';
import type { Settlement } from './derive-promise.js';
import { intercept, methodFor } from './intercept.js';
import { usePromiseHook } from './promise-hook.js';
import { isEagerPromise, isNativePromise } from './promise-shapes.js';
import type { ResultKind } from './result-kind.js';
import { holdsPromise, runningWorkOf, type ObserveWork } from './running-work.js';
import { observePromise } from './observe-promise.js';

const LISTENING = ['then', 'catch', 'finally'];
const STARTING = [...LISTENING, 'exec', 'execute', 'run'];

/** A caller that awaits a result straight away takes less than this, so the time until then does not matter. */
const PROMPT_MS = 5;

const REMEDY = 'Measure an async method that awaits the result';
const NOT_SEEN = `A call returned a thenable that was not awaited, or was used in a way that cannot be followed. ${REMEDY}`;
const MAY_HAVE_RUN = `A call returned a thenable that may have run before it was awaited, and that time is missing. ${REMEDY}`;

/**
 * An object with a `then` of its own. Calling that may start a query or consume a response, so only the caller does.
 * The caller keeps the same object, and the call ends with the outcome that the caller gets.
 */
export const thenableResult: ResultKind<PromiseLike<unknown>> = {
  emits: false,
  matches: isThenable,
  follow(thenable, call, forecast) {
    const madePromise = forecast.madePromise ?? holdsPromise(thenable);
    const observeWork = runningWorkOf(thenable, forecast);
    forecast.afterCall(madePromise || observeWork !== undefined || holdsPromise(thenable));
    if (observeWork === undefined) followLazy(thenable, call, madePromise);
    else followRunning(thenable, call, observeWork);
    return thenable;
  },
};

/** The call goes on from now. If its work ends before the caller listens, it ends then. */
function followRunning(thenable: object, call: Call, observeWork: ObserveWork): void {
  let listening = false;
  const restore = onFirstUse(thenable, LISTENING, call, () => (listening = true));
  const unlessListening = (end: (outcome: unknown) => void) => (outcome: unknown) => {
    if (listening) return;
    restore();
    end(outcome);
  };
  observeWork(
    { settle: unlessListening(call.settle.bind(call)), fail: unlessListening(call.fail.bind(call)) },
    call.probe.stage,
  );
}

/** The call counts from when the caller starts it, as a query that may still be refined, or never run, should. */
function followLazy(thenable: object, call: Call, mayBeRunning: boolean): void {
  const { probe } = call;
  const returnedAt = mayBeRunning ? probe.clock() : Infinity;
  onFirstUse(thenable, STARTING, call, () => {
    call.restart();
    if (mayBeRunning && probe.clock() - returnedAt > PROMPT_MS) call.notFollowed(MAY_HAVE_RUN);
  });
  call.notFollowed(NOT_SEEN);
  call.withdraw();
}

/** Ends the call with the first of the named methods that the caller uses. Gives the function that gives up on that. */
function onFirstUse(thenable: object, names: readonly string[], call: Call, begin: () => void): () => void {
  let begun = false;
  let waiting = true;
  const stopWaiting = (): boolean => {
    const was = waiting;
    waiting = false;
    restore();
    return was;
  };
  const restore = intercept(thenable, names, (name, original) => {
    return function (this: unknown, ...args: unknown[]): unknown {
      const method = methodFor(this, thenable, name, original);
      if (!waiting || method !== original) return method.apply(this, args);
      // These two mostly pass on to `then` or `exec`, whose stand-in sees the outcome itself.
      const mayPassOn = name === 'catch' || name === 'finally';
      if (!mayPassOn) stopWaiting();
      if (!begun) begin();
      begun = true;
      const { given, listener } = withHandlers(name, args, call);
      if (name !== 'then') usePromiseHook();
      let result: unknown;
      try {
        result = call.scoped ? call.inside(method.bind(this, ...given)) : method.apply(this, given);
      } catch (error) {
        stopWaiting();
        call.fail(error);
        throw error;
      }
      const isFollowed = mayPassOn ? !stopWaiting() : name === 'then';
      return isFollowed ? result : followOutcome(result, call, listener);
    };
  });
  return stopWaiting;
}

/** Puts the end of the call ahead of the caller's handlers, whose time and errors are not the call's. */
function withHandlers(name: string, args: unknown[], call: Call): { given: unknown[]; listener: Settlement } {
  const [first, second, ...rest] = args;
  if (name === 'then') return { given: [onValue(first, call), onError(second, call), ...rest], listener: call };
  if (name === 'catch' && args.length === 1) return { given: [onError(first, call)], listener: call };
  if (name !== 'finally' || typeof first !== 'function') return { given: args, listener: call };
  // The handler of `finally` is not told the outcome, so the call's clock stands still until that comes after it.
  const handler = (): unknown => {
    call.suspend();
    return call.scoped ? call.outside(first as Method) : (first as Method)();
  };
  const resumed = (end: (outcome: unknown) => void) => (outcome: unknown) => {
    call.resume();
    end(outcome);
  };
  return {
    given: [handler],
    listener: { settle: resumed(call.settle.bind(call)), fail: resumed(call.fail.bind(call)) },
  };
}

function onValue(handler: unknown, call: Call): Method {
  return (value) => {
    call.settle(value);
    if (typeof handler !== 'function') return value;
    return call.scoped ? call.outside(() => (handler as Method)(value)) : (handler as Method)(value);
  };
}

function onError(handler: unknown, call: Call): Method {
  return (error) => {
    call.fail(error);
    if (typeof handler !== 'function') throw error;
    return call.scoped ? call.outside(() => (handler as Method)(error)) : (handler as Method)(error);
  };
}

/** Ends the call with what a method such as `execute` gave: a promise of the outcome, or the outcome itself. */
function followOutcome(result: unknown, call: Call, listener: Settlement): unknown {
  try {
    if (isEagerPromise(result) || isNativePromise(result)) {
      void observePromise(result, listener, call.probe.stage);
      return result;
    }
    if (isThenable(result)) call.notFollowed(NOT_SEEN);
  } catch (fault) {
    call.probe.stage.faulted('Following a result', 'such calls end when their method returns', fault);
  }
  listener.settle(result);
  return result;
}
