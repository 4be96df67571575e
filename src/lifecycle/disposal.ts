import { prototypeChain } from '../platform/prototype-chain.js';
import { shared } from '../platform/shared-state.js';
import { isThenable } from '../platform/value-tests.js';
import { flush, reportStagesOf } from './flush.js';
import { lifecycleOf } from './lifecycle.js';

declare module '../platform/shared-state.js' {
  interface SharedState {
    disposeTimeouts?: WeakMap<object, number>;
  }
}

const DEFAULT_TIMEOUT_MS = 5000;

const timeouts = (shared.disposeTimeouts ??= new WeakMap());

/** Sets how long `await using` waits for the calls of `home`, and of all that inherits from it. */
export function setDisposeTimeout(home: object, timeoutMs: number | undefined): void {
  if (timeoutMs !== undefined) timeouts.set(home, timeoutMs);
}

/**
 * Keeps an instance's final reports back while it closes, so that a `close` that calls `super`, or a dispose method
 * that calls `close`, still makes one set. Gives the function that ends the hold, and reports unless told not to.
 */
export function holdReports(instance: object): (report?: boolean) => void {
  const lifecycle = lifecycleOf(instance);
  const releaseDestination = lifecycle.destination && holdReports(lifecycle.destination);
  lifecycle.holds++;
  return (report = true): void => {
    releaseDestination?.(report);
    if (--lifecycle.holds === 0 && report) reportStagesOf(instance);
  };
}

/** Waits for an instance's calls in flight, unless an outer closing step will. */
export async function awaitCalls(instance: object): Promise<void> {
  const lifecycle = lifecycleOf(instance);
  if (lifecycle.holds === 1) await lifecycle.idle(timeoutOf(instance));
}

function timeoutOf(instance: object): number {
  const home = prototypeChain(instance).find((link) => timeouts.has(link));
  return (home && timeouts.get(home)) ?? DEFAULT_TIMEOUT_MS;
}

/** What `using` does: closes once and reports, even if closing throws. */
export function disposeNow(instance: object, close: () => unknown): void {
  const lifecycle = lifecycleOf(instance);
  if (lifecycle.disposed) return;
  lifecycle.disposed = true;
  const release = holdReports(instance);
  let closing: unknown;
  try {
    closing = closeOnce(instance, close);
  } finally {
    if (!isThenable(closing)) release();
  }
  if (!isThenable(closing)) return;
  // `using` cannot wait. What the closing still does gets reports of its own, and a rejection stays unhandled.
  flush(instance);
  const { endedCalls } = lifecycle;
  void Promise.resolve(closing).finally(() => {
    release(lifecycle.endedCalls > endedCalls);
  });
}

/** What `await using` does: closes once, waits for the calls in flight and reports, even if closing fails. */
export async function disposeWhenIdle(instance: object, close: () => unknown): Promise<void> {
  const lifecycle = lifecycleOf(instance);
  if (lifecycle.disposed) return;
  lifecycle.disposed = true;
  const release = holdReports(instance);
  const closedByHand = lifecycle.closing !== undefined;
  // Closing comes first, because it may be what lets the calls finish.
  try {
    await closeOnce(instance, close);
  } finally {
    await (closedByHand ? lifecycle.idle(timeoutOf(instance)) : awaitCalls(instance));
    release();
  }
}

function closeOnce(instance: object, close: () => unknown): unknown {
  return lifecycleOf(instance).closed ? undefined : close();
}
