import { setImmediate as nextTurn } from 'node:timers/promises';

/** The bytes in use after garbage collection, those of typed arrays included. */
export async function bytesInUse() {
  // Weak references and array buffers are let go a turn after the collection that finds them.
  for (let round = 0; round < 3; round++) {
    await nextTurn();
    globalThis.gc();
  }
  const { heapUsed, arrayBuffers } = process.memoryUsage();
  return heapUsed + arrayBuffers;
}

/** Prints a measurement in kilobytes beside its limit, and fails the check if it is over. */
export function expectBytes(what, bytes, limit) {
  const kilobytes = (value) => `${(value / 1000).toLocaleString('en-US', { maximumFractionDigits: 1 })} KB`;
  console.log(`${bytes <= limit ? 'ok    ' : 'BROKEN'} ${what}: ${kilobytes(bytes)} (limit ${kilobytes(limit)})`);
  if (bytes > limit) process.exitCode = 1;
}
