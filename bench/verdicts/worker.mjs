// The tasks of worker pools.
import { hashSync } from './hash.mjs';

const cell = new Int32Array(new SharedArrayBuffer(4));

/** Blocks its thread without using a core, so that results do not depend on how many there are. */
export default (ms) => void Atomics.wait(cell, 0, 0, ms);

export const compute = hashSync;
