import { setTimeout as sleep } from 'node:timers/promises';

/** Waits for a condition, so that a case can wait for a promise's work without listening to the promise. */
export async function until(condition) {
  while (!condition()) await sleep(5);
}

/** Waits for the process's next unhandled rejection. */
export function nextUnhandled() {
  return new Promise((resolve) => process.once('unhandledRejection', () => resolve()));
}
