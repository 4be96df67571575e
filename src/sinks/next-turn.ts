// Taken now, so that a test that installs fake timers and does not advance them still gets its result.
const startImmediate = setImmediate;

/** Resolves when the event loop has polled for I/O. One `setImmediate` can run before the next poll, so it takes two. */
export function nextTurn(): Promise<void> {
  return new Promise((resolve) => startImmediate(() => startImmediate(resolve)));
}
