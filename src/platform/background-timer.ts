/** Cancels a timer. */
export type CancelTimer = () => void;

/** Calls `action` once after a delay, without keeping the process alive. */
export function inBackgroundAfter(delayMs: number, action: () => void): CancelTimer {
  return detach(setTimeout(action, delayMs), clearTimeout);
}

/** Calls `action` repeatedly, without keeping the process alive. */
export function inBackgroundEvery(intervalMs: number, action: () => void): CancelTimer {
  return detach(setInterval(action, intervalMs), clearInterval);
}

// `clear` is captured with the timer, because a test may swap the timer functions before it is cancelled.
function detach<Handle>(handle: Handle, clear: (handle: Handle) => void): CancelTimer {
  (handle as { unref?: () => void }).unref?.();
  return (): void => {
    clear(handle);
  };
}
