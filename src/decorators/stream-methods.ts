import { byteSize } from '../options/byte-size.js';
import type { Counting } from '../options/to-settings.js';

type Chunks = readonly { chunk: unknown; encoding: unknown }[];

const ONE_CHUNK: Counting = { bytes: (chunk, encoding) => byteSize(chunk, encoding) };

const MANY_CHUNKS: Counting = {
  items: (chunks) => (chunks as Chunks).length,
  bytes: (chunks) => (chunks as Chunks).reduce((sum, { chunk, encoding }) => sum + byteSize(chunk, encoding), 0),
};

/** Whether Node's streams give a method of this name a callback. */
export function callsBackByDefault(key: PropertyKey): boolean {
  return key === '_write' || key === '_writev' || key === '_transform';
}

/** How to count the arguments that Node's streams give a method of this name. */
export function countingFor(key: PropertyKey): Counting {
  if (key === '_writev') return MANY_CHUNKS;
  return key === 'write' || callsBackByDefault(key) ? ONE_CHUNK : {};
}
