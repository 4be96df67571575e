// Listening to a promise marks it as handled, and JavaScript cannot ask whether anyone else listens to it. V8's promise
// hooks can: they are told the parent of each `then` and `await`. They slow every promise in the thread, so the hook
// here turns itself off when it is not in use. It counts promise jobs to decide that, and so needs no timer.
//
// The hook is not told of every listener: those of `for await`, `Array.fromAsync` and others of the engine's own are
// hidden. All it sees of such a listener is that some promise settles outside any `then` or `await` that it knows of.
// That is an unexplained event, and after one it is not certain that a rejected promise has no listener.
import { hooksSurviveStackOverflow } from '../../../platform/stack-overflow.js';
import { loadPromiseHooks } from './load-promise-hooks.cjs';
import { FactsField, type PromiseFacts } from './promise-facts.js';
import { isSubclassed } from './promise-shapes.js';

/** The promise jobs after its last use for which the hook stays on, with no observed promise pending. */
const IDLE_JOBS = 1000;

/** The same while one is pending. There is a limit, because a promise may never settle. */
const WAITING_JOBS = 1_000_000;

/** Is told of anything that may handle a rejection. */
export interface ListenerObserver {
  listened(promise: object): void;
  /** A listener to some promise may have been missed. */
  listenerMayBeMissed(): void;
}

let available = hooksSurviveStackOverflow();
let stop: (() => void) | undefined;
let observer: ListenerObserver | undefined;
let serial = 0;
/** The hook has been on without a break for every promise with a later serial than this. */
let onSince = Infinity;
let jobsSinceUse = 0;
let holds = 0;
let unexplainedEvents = 0;
let subclassJobs = 0;
/** A job is running for a `then` or `await` whose parent is known. */
let inKnownJob = false;
/** Set while this package itself listens. */
let own: { parent: object | undefined } | undefined;

function init(promise: object, parent: object | undefined): void {
  const listensTo = parent !== undefined && own === undefined ? (FactsField.of(parent) ?? adopt(parent)) : undefined;
  FactsField.add(promise, {
    serial: ++serial,
    listeners: 0,
    hasParent: parent !== undefined,
    unconfirmedParent: listensTo,
    unexplainedAtSettling: undefined,
    subclassJobsAtSettling: 0,
  });
  if (own !== undefined) own.parent ??= parent;
  if (listensTo === undefined || parent === undefined) return;
  listensTo.listeners++;
  observer?.listened(parent);
}

/** Gives facts to a promise that was made while the hook was off, and so may have settled. */
function adopt(promise: object): PromiseFacts | undefined {
  if (!Object.isExtensible(promise)) return undefined;
  const facts = {
    serial: 0,
    listeners: 0,
    hasParent: true,
    unconfirmedParent: undefined,
    unexplainedAtSettling: 0,
    subclassJobsAtSettling: 0,
  };
  return FactsField.add(promise, facts);
}

/**
 * `await` wraps what is no promise in a new one, and V8 names the async function's own promise as the parent of that.
 * It is no listener, and shows this by running or settling while its parent is pending.
 */
function confirmParent(facts: PromiseFacts): void {
  const parent = facts.unconfirmedParent;
  if (parent === undefined) return;
  facts.unconfirmedParent = undefined;
  if (parent.unexplainedAtSettling === undefined && parent.serial > onSince) parent.listeners--;
}

function settled(promise: object): void {
  if (!inKnownJob) {
    unexplainedEvents++;
    observer?.listenerMayBeMissed();
  }
  const facts = FactsField.of(promise);
  if (facts === undefined) return;
  confirmParent(facts);
  facts.unexplainedAtSettling = unexplainedEvents;
  facts.subclassJobsAtSettling = subclassJobs;
}

function before(promise: object): void {
  const facts = FactsField.of(promise);
  inKnownJob = facts?.hasParent === true;
  if (facts !== undefined) confirmParent(facts);
  if (!inKnownJob && isSubclassed(promise)) subclassJobs++;
  if (++jobsSinceUse < (holds > 0 ? WAITING_JOBS : IDLE_JOBS)) return;
  stop?.();
  stop = undefined;
  inKnownJob = false;
  onSince = Infinity;
  observer?.listenerMayBeMissed();
}

function after(): void {
  inKnownJob = false;
}

/** Turns the hook on, if the runtime has one that is safe, or keeps it on. */
export function usePromiseHook(): void {
  jobsSinceUse = 0;
  if (stop !== undefined || !available) return;
  try {
    stop = loadPromiseHooks()?.createHook({ init, before, after, settled });
  } catch {
    // Bun has the function, but it throws.
  }
  available = stop !== undefined;
  onSince = serial;
}

/** Keeps the hook on until `releasePromiseHook`. */
export function holdPromiseHook(): void {
  holds++;
  usePromiseHook();
}

/** Ends one `holdPromiseHook`. */
export function releasePromiseHook(): void {
  holds--;
}

/** Sets the one observer, or takes it away. */
export function observeListeners(next: ListenerObserver | undefined): void {
  observer = next;
}

/** Runs a `then` that does not count as a listener. Gives its result, and the native promise that it listened to. */
export function listenUncounted<T>(listen: () => T): { result: T; parent: object | undefined } {
  const outer = own;
  const seen: NonNullable<typeof own> = (own = { parent: undefined });
  try {
    return { result: listen(), parent: seen.parent };
  } finally {
    own = outer;
  }
}

/** Whether the `then` that is running now is one of `listenUncounted`. */
export function isOwnListener(): boolean {
  return own !== undefined;
}

/** Whether anyone but this package is known to listen to a promise. */
export function hasListener(promise: object): boolean {
  return (FactsField.of(promise)?.listeners ?? 0) > 0;
}

/** Whether the hook has seen all of a settled promise's life, and nothing since that could have been a listener. */
export function areListenersKnown(promise: object): boolean {
  return serialOf(promise) > onSince && FactsField.of(promise)?.unexplainedAtSettling === unexplainedEvents;
}

/** V8 does not tell the parent of a `then` on a subclass, so this is the only sign that such a promise has a listener. */
export function hasSubclassJobRunSince(promise: object): boolean {
  return isSubclassed(promise) && FactsField.of(promise)?.subclassJobsAtSettling !== subclassJobs;
}

/** Makes `areListenersKnown` false for a promise. */
export function forgetCreation(promise: object): void {
  const facts = FactsField.of(promise);
  if (facts !== undefined) facts.serial = 0;
}

/** A promise's place in the order in which promises were made, or 0 if that is not known. */
export function serialOf(promise: object): number {
  return FactsField.of(promise)?.serial ?? 0;
}

/** The serial of the promise that was made last, or undefined if the hook is off. */
export function lastSerial(): number | undefined {
  return stop === undefined ? undefined : serial;
}
