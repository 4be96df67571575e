import type { DuplexOptions } from 'node:stream';

/**
 * Object mode carries bytes too, and is the only mode that leaves chunks as they are. The writable side has room for
 * two, because with one some versions of Node pause the source after every element.
 */
export const MONITOR_BUFFERING: DuplexOptions = {
  objectMode: true,
  writableHighWaterMark: 2,
  readableHighWaterMark: 1,
};
