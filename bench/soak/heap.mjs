import { setImmediate as nextTurn } from 'node:timers/promises';

/** The bytes in use after garbage collection, those of typed arrays included. For the middle of a run. */
export function bytesInUseNow() {
  globalThis.gc();
  globalThis.gc();
  const { heapUsed, arrayBuffers } = process.memoryUsage();
  return heapUsed + arrayBuffers;
}

/** The same, once all that is let go a turn after a collection has gone: weak references and array buffers. */
export async function bytesInUse() {
  for (let round = 0; round < 2; round++) {
    globalThis.gc();
    await nextTurn();
  }
  return bytesInUseNow();
}

/** Prints a measurement in kilobytes beside its limit, and fails the check if it is over. */
export function expectBytes(what, bytes, limit) {
  const kilobytes = (value) => `${(value / 1000).toLocaleString('en-US', { maximumFractionDigits: 1 })} KB`;
  console.log(`${bytes <= limit ? 'ok    ' : 'BROKEN'} ${what}: ${kilobytes(bytes)} (limit ${kilobytes(limit)})`);
  if (!(bytes <= limit)) process.exitCode = 1;
}
