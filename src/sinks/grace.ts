import { deferred } from './deferred.js';

const GRACE_MS = 1000;

/** Waits for a clean-up that may never end, such as closing a pipe that no one reads, for a second at most. */
export async function withinGrace(cleanUp: PromiseLike<unknown>): Promise<void> {
  const timeUp = deferred();
  const timer = setTimeout(timeUp.resolve, GRACE_MS);
  try {
    await Promise.race([cleanUp, timeUp.promise]);
  } finally {
    clearTimeout(timer);
  }
}
