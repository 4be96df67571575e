import { hasMethods, isObject } from '../platform/value-tests.js';
import { holdReports } from './disposal.js';
import { lifecycleOf } from './lifecycle.js';

interface NodeStream {
  prependOnceListener(event: 'close', listener: () => void): unknown;
}

/** Whether a value is a Node stream, told without importing `node:stream`. */
export function isNodeStream(value: unknown): value is NodeStream {
  // `in` comes first, because a strict proxy throws when a member that it lacks is read.
  if (!isObject(value) || !('_writableState' in value || '_readableState' in value)) return false;
  return hasMethods(value, 'prependOnceListener');
}

/** Has a stream report when it closes, ahead of the listeners that resume its user's code. */
export function reportOnClose(stream: NodeStream): void {
  const lifecycle = lifecycleOf(stream);
  if (lifecycle.reportsOnClose) return;
  lifecycle.reportsOnClose = true;
  stream.prependOnceListener('close', () => {
    holdReports(stream)();
  });
}
