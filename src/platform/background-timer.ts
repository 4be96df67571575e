import { hostProcess } from './host-process.js';

/** Cancels a timer. */
export type CancelTimer = () => void;

/**
 * The async context in which sinkmeter was loaded. A timer inherits the context that it is set in, so one set during a
 * request would log as that request and keep it alive. Browsers, and Node before 20.16, give no way to leave a context.
 */
const asyncHooks = hostProcess.getBuiltinModule?.('node:async_hooks');
const loadContext = asyncHooks && new asyncHooks.AsyncResource('sinkmeter');
// It keeps its context, but tools such as `jest --detectOpenHandles` no longer list it as left open.
loadContext?.emitDestroy();

const realTimers = { set: setTimeout, clear: clearTimeout };
/** Jest lends its sandbox the timers of the process, and fails the run if one fires after the test file has ended. */
const timersOutliveProgram = !(setTimeout instanceof Function);

/** Calls `action` once after a delay, without keeping the process alive. */
export function inBackgroundAfter(delayMs: number, action: () => void): CancelTimer {
  return startDetached(() => setTimeout(action, delayMs), clearTimeout);
}

/** Calls `action` repeatedly, without keeping the process alive. */
export function inBackgroundEvery(intervalMs: number, action: () => void): CancelTimer {
  return startDetached(() => setInterval(action, intervalMs), clearInterval);
}

/**
 * As `inBackgroundAfter`, for a timer that no option asked for. Users' tests must not notice it, so fake timers do not
 * see it, and inside Jest it never fires.
 */
export function unnoticedAfter(delayMs: number, action: () => void): CancelTimer {
  if (timersOutliveProgram) return () => undefined;
  const { set, clear } = realTimers;
  return startDetached(() => set(action, delayMs), clear);
}

// `clear` is captured with the timer, because a test may swap the timer functions before it is cancelled.
function startDetached<Handle>(start: () => Handle, clear: (handle: Handle) => void): CancelTimer {
  const handle = loadContext ? loadContext.runInAsyncScope(start) : start();
  (handle as { unref?: () => void }).unref?.();
  return (): void => {
    clear(handle);
  };
}
