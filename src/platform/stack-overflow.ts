import { hostProcess } from './host-process.js';

/** Whether an error is the engine's for a full stack. */
export function isStackOverflow(error: unknown): boolean {
  return error instanceof RangeError && error.message.includes('call stack');
}

/** For each line of Node up to 25, the first minor version in which a promise or async hook survives an overflow. */
const FIXED_IN: Readonly<Record<number, number>> = { 20: 20, 22: 22, 24: 13, 25: 3 };

/** Whether a hook may be on when the stack overflows. On earlier Nodes that ends the process with code 7, caught or not. */
export function hooksSurviveStackOverflow(version = hostProcess.versions?.node ?? ''): boolean {
  const [major = 0, minor = 0] = version.split('.').map(Number);
  return major > 25 || minor >= (FIXED_IN[major] ?? Infinity);
}
