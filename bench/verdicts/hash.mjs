// Hashing, as work that takes about so many milliseconds of a core.
import { pbkdf2, pbkdf2Sync } from 'node:crypto';
import { promisify } from 'node:util';

export const HASH_ROUNDS_PER_MS = 1700;
const hashArguments = (ms) => ['secret', 'salt', Math.ceil(ms * HASH_ROUNDS_PER_MS), 32, 'sha256'];

/** Computes on this thread. */
export const hashSync = (ms) => void (ms > 0 && pbkdf2Sync(...hashArguments(ms)));
/** Computes in libuv's thread pool. */
export const hash = async (ms) => void (ms > 0 && (await promisify(pbkdf2)(...hashArguments(ms))));
