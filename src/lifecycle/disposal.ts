import { isThenable } from '../platform/value-tests.js';
import { flush, reportStagesOf, stagesOf } from './flush.js';
import { inheritedLifecycles, lifecycleOf } from './lifecycle.js';

const DEFAULT_TIMEOUT_MS = 5000;

/** Sets how long `await using` waits for the calls of `home`, and of all that inherits from it. */
export function setDisposeTimeout(home: object, timeoutMs: number | undefined): void {
  if (timeoutMs !== undefined) lifecycleOf(home).timeoutMs = timeoutMs;
}

/**
 * Keeps an instance's final reports back while it closes, so that a `close` that calls `super`, or a dispose method
 * that calls `close`, still makes one set. Gives the function that ends the hold, and reports unless told not to.
 */
export function holdReports(instance: object): (report?: boolean) => void {
  const lifecycle = lifecycleOf(instance);
  const releaseDestination = lifecycle.destination && holdReports(lifecycle.destination);
  lifecycle.hold();
  return (report = true): void => {
    releaseDestination?.(report);
    if (!lifecycle.release()) return;
    if (report) reportStagesOf(instance);
    for (const queue of lifecycle.queues?.values() ?? []) queue.abandon();
  };
}

/** Waits for an instance's calls in flight, unless an outer closing step will. */
export async function awaitCalls(instance: object): Promise<void> {
  const lifecycle = lifecycleOf(instance);
  if (lifecycle.holds === 1) await lifecycle.idle(timeoutOf(instance));
}

/** Waits for a `close()` that someone else has called. There is a limit, because that `close()` may be waiting for this. */
async function awaitClosing(instance: object): Promise<void> {
  const lifecycle = lifecycleOf(instance);
  await lifecycle.idle(timeoutOf(instance));
  const [stage] = lifecycle.closing ? stagesOf(instance) : [];
  stage?.warnOnce(
    'closing',
    'Disposal stopped waiting for a close() that is still running. Await it, or raise disposeTimeoutMs',
  );
}

function timeoutOf(instance: object): number {
  return (
    inheritedLifecycles(instance).find(({ timeoutMs }) => timeoutMs !== undefined)?.timeoutMs ?? DEFAULT_TIMEOUT_MS
  );
}

/** What `using` does: closes once and reports, even if closing throws. */
export function disposeNow(instance: object, close: () => unknown): void {
  const lifecycle = lifecycleOf(instance);
  if (!lifecycle.markDisposed()) return;
  const release = holdReports(instance);
  let closing: PromiseLike<unknown> | undefined;
  try {
    closing = asThenable(lifecycle.closed ? undefined : close());
  } finally {
    if (closing === undefined) release();
  }
  if (closing === undefined) return;
  // `using` cannot wait. What the closing still does gets reports of its own, and a rejection stays unhandled.
  flush(instance);
  void Promise.resolve(closing).finally(() => {
    release();
  });
}

/** What `await using` does: closes once, waits for the calls in flight and reports, even if closing fails. */
export async function disposeWhenIdle(instance: object, close: () => unknown): Promise<void> {
  const lifecycle = lifecycleOf(instance);
  if (!lifecycle.markDisposed()) {
    if (lifecycle.closing) await awaitClosing(instance);
    return;
  }
  const release = holdReports(instance);
  const closedByHand = lifecycle.closing;
  // Closing comes first, because it may be what lets the calls finish.
  try {
    await asThenable(lifecycle.closed ? undefined : close());
  } finally {
    await (closedByHand ? awaitClosing(instance) : awaitCalls(instance));
    release();
  }
}

function asThenable(result: unknown): PromiseLike<unknown> | undefined {
  try {
    return isThenable(result) ? result : undefined;
  } catch {
    // A result that throws when it is read is a plain value.
    return undefined;
  }
}
