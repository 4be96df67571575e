import { markHandled } from '../../../platform/value-tests.js';
import { forgetBirth, holdPromiseHook, listenUncounted, observeListeners, releasePromiseHook } from './promise-hook.js';

/** A rejection of a watched promise to which no one else listens so far. */
export interface OpenRejection {
  /** Our own promise, which is rejected with the same error and reported as unhandled in the original's place. */
  readonly echo: PromiseLike<unknown>;
  /** Called at the end of the turn if the echo was silenced for want of an answer. */
  unanswered(): void;
}

// Node reports a rejection once the promise jobs of a turn have run. Until then, a listener may still come.
const certain = new Map<object, OpenRejection>();
const doubtful: OpenRejection[] = [];
let turnEnding = false;

// Taken now, so that a test's fake timers are neither used nor added to.
const afterTurn = (globalThis as { setImmediate?: (action: () => void) => unknown }).setImmediate ?? setTimeout;

/** Leaves the echo to be reported, unless the source gets a listener in this turn, or may have got one. */
export function reportUnlessHandled(source: object, rejection: OpenRejection): void {
  watchTurn();
  if (certain.has(source)) markHandled(rejection.echo);
  else certain.set(source, rejection);
}

/** Keeps the echo from being reported, because the source may be handled and a working program must not crash. */
export function silence(rejection: OpenRejection): void {
  watchTurn();
  doubtful.push(rejection);
  // An outer measured method may watch the echo, and must not take this for the program's own handling.
  forgetBirth(rejection.echo);
  listenUncounted(() => {
    markHandled(rejection.echo);
  });
}

function listened(promise: object): void {
  const rejection = certain.get(promise);
  if (rejection === undefined) return;
  certain.delete(promise);
  markHandled(rejection.echo);
}

function doubted(): void {
  const rejections = [...certain.values()];
  certain.clear();
  rejections.forEach(silence);
}

function watchTurn(): void {
  if (turnEnding) return;
  turnEnding = true;
  holdPromiseHook();
  observeListeners({ listened, doubted });
  afterTurn(() => {
    turnEnding = false;
    observeListeners(undefined);
    releasePromiseHook();
    certain.clear();
    for (const rejection of doubtful.splice(0)) rejection.unanswered();
  });
}
