import { deferred } from './deferred.js';

const MAX_WAIT_MS = 1000;

/** Waits for a clean-up that may never end, such as closing a pipe that no one reads, for a second at most. */
export async function waitForCleanUp(cleanUp: PromiseLike<unknown>): Promise<void> {
  const timeUp = deferred();
  const timer = setTimeout(timeUp.resolve, MAX_WAIT_MS);
  try {
    await Promise.race([cleanUp, timeUp.promise]);
  } finally {
    clearTimeout(timer);
  }
}
