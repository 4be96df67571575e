import { shared } from '../platform/shared-state.js';
import { hasMethods, isObject } from '../platform/value-tests.js';
import { holdReports } from './disposal.js';

declare module '../platform/shared-state.js' {
  interface SharedState {
    watchedStreams?: WeakSet<object>;
  }
}

interface NodeStream {
  prependOnceListener(event: 'close', listener: () => void): unknown;
}

const watched = (shared.watchedStreams ??= new WeakSet());

/** Whether a value is a Node stream, told without importing `node:stream`. */
export function isNodeStream(value: unknown): value is NodeStream {
  // By `in` first, because a strict proxy throws at a read of what it lacks.
  if (!isObject(value) || !('_writableState' in value || '_readableState' in value)) return false;
  return hasMethods(value, 'prependOnceListener');
}

/** Has a stream report when it closes, ahead of the listeners that resume its user's code. */
export function reportOnClose(stream: NodeStream): void {
  if (watched.has(stream)) return;
  watched.add(stream);
  stream.prependOnceListener('close', () => {
    holdReports(stream)();
  });
}
