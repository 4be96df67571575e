import { hostProcess } from '../../../platform/host-process.js';
import { markHandled } from '../../../platform/value-tests.js';
import {
  forgetCreation,
  holdPromiseHook,
  listenUncounted,
  observeListeners,
  releasePromiseHook,
} from './promise-hook.js';

/** A rejection of an observed promise to which no one else listens so far. */
export interface OpenRejection {
  /** The promise that our `then` gave. It has the same error, and is reported as unhandled in the original's place. */
  readonly derived: PromiseLike<unknown>;
  /** Called at the end of the turn if the derived promise was silenced, because it was not known whether the original is handled. */
  logIfStillUnknown(): void;
}

// Node reports a rejection once the promise jobs of a turn have run. Until then, a listener may still come.
const unhandledSoFar = new Map<object, OpenRejection>();
/** Those that Node cannot have reported yet, because the promise jobs that made them are still running. */
const notYetReported = new Set<object>();
const silenced: OpenRejection[] = [];
let turnEnding = false;

// Taken now, so that a test's fake timers are neither used nor added to.
const afterTurn = (globalThis as { setImmediate?: (action: () => void) => unknown }).setImmediate ?? setTimeout;
const afterJobs = hostProcess.nextTick;

/** Leaves the derived promise to be reported, unless the source gets a listener in this turn, or may have got one. */
export function reportUnlessHandled(source: object, rejection: OpenRejection): void {
  observeTurn();
  if (unhandledSoFar.has(source)) markHandled(rejection.derived);
  else unhandledSoFar.set(source, rejection);
  notYetReported.add(source);
  afterJobs?.(() => notYetReported.delete(source));
}

/** Keeps the derived promise from being reported, because the source may be handled and a working program must not crash. */
export function silence(rejection: OpenRejection): void {
  observeTurn();
  silenced.push(rejection);
  // An outer measured method may observe the derived promise, and must not take this for the program's own handling.
  forgetCreation(rejection.derived);
  listenUncounted(() => {
    markHandled(rejection.derived);
  });
}

function listened(promise: object): void {
  const rejection = unhandledSoFar.get(promise);
  if (rejection === undefined) return;
  unhandledSoFar.delete(promise);
  markHandled(rejection.derived);
}

function listenerMayBeMissed(): void {
  for (const source of notYetReported) {
    const rejection = unhandledSoFar.get(source);
    notYetReported.delete(source);
    if (unhandledSoFar.delete(source) && rejection !== undefined) silence(rejection);
  }
}

function observeTurn(): void {
  if (turnEnding) return;
  turnEnding = true;
  holdPromiseHook();
  observeListeners({ listened, listenerMayBeMissed });
  afterTurn(() => {
    turnEnding = false;
    observeListeners(undefined);
    releasePromiseHook();
    unhandledSoFar.clear();
    for (const rejection of silenced.splice(0)) rejection.logIfStillUnknown();
  });
}
