import { isNodeStream } from '../lifecycle/node-stream.js';
import { byteSize } from '../options/byte-size.js';
import type { Counting } from '../options/to-settings.js';
import { isObject } from '../platform/value-tests.js';

const ONE_CHUNK: Counting = { bytes: (chunk, encoding) => byteSize(chunk, encoding) };

const MANY_CHUNKS: Counting = {
  items: (batch) => (batch as unknown[]).length,
  bytes: (batch) => (batch as unknown[]).reduce<number>((sum, entry) => sum + bytesOfEntry(entry), 0),
};

/** Node gives `_writev` each chunk in a record with its encoding, and streamx gives the bare chunk. */
function bytesOfEntry(entry: unknown): number {
  const isRecord = isObject(entry) && 'chunk' in entry && 'encoding' in entry;
  return isRecord ? byteSize(entry.chunk, entry.encoding) : byteSize(entry);
}

/** Whether streams give a method of this name a callback. */
export function callsBackByDefault(key: PropertyKey): boolean {
  return ['_write', '_writev', '_transform', '_final', '_flush'].includes(key as string);
}

/**
 * Whether a method leaves its callback uncalled, so that its call ends when it returns. The `_write` of a streamx
 * Transform only hands the chunk to `_transform`, which has a callback of its own.
 */
export function dropsCallback(key: PropertyKey, self: unknown): boolean {
  return key === '_write' && isObject(self) && '_duplexState' in self && '_transformState' in self;
}

/** Whether a call is a stream's `push(null)`, which marks the end of the data and is not measured. */
export function isEndOfStream(key: PropertyKey, self: unknown, firstArgument: unknown): boolean {
  return firstArgument === null && key === 'push' && isNodeStream(self);
}

/** How to count the arguments that streams give a method of this name. */
export function countingFor(key: PropertyKey): Counting {
  if (key === '_writev') return MANY_CHUNKS;
  return key === 'write' || key === '_write' || key === '_transform' ? ONE_CHUNK : {};
}
