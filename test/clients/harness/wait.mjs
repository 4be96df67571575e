import { setTimeout as sleep } from 'node:timers/promises';

/** Waits for a condition, so that a case can wait for a promise's work without listening to the promise. */
export async function until(condition) {
  while (!condition()) await sleep(5);
}

/** Waits for the process's next unhandled rejection, or for the warning that takes its place. */
export function nextUnhandled() {
  return new Promise((resolve) => {
    for (const event of ['unhandledRejection', 'rejectionLogged']) process.once(event, () => resolve());
  });
}
