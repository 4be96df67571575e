import { hostProcess } from './host-process.js';
import { shared } from './shared-state.js';

declare module './shared-state.js' {
  interface SharedState {
    postponed?: { last: PostponedFailure | undefined };
  }
}

/** A call that failed when the stack was too full to record that. */
export interface PostponedFailure {
  earlier: PostponedFailure | undefined;
  /** Records the failure, from what else this record holds. */
  site: { recordFailure(failure: PostponedFailure): void };
  error: unknown;
}

/**
 * The failures that wait to be recorded: at most one for each frame of a full stack. It is a bare list, because
 * whoever adds to it cannot call a function.
 */
export const postponed: { last: PostponedFailure | undefined } = (shared.postponed ??= { last: undefined });

/** Arguments that fill 96 KB of stack. V8 wants 40 KB to compile a function that has not run before. */
const STACK_RESERVE = 12_000;
let reserve: number[] | undefined;

/** Call this before recording a failure. After a stack overflow, it throws unless the recording is sure to fit. */
export function requireStackFor(error: unknown): void {
  if (postponed.last === undefined && !(error instanceof RangeError && error.message.includes('stack'))) return;
  Reflect.apply(Function.prototype, undefined, (reserve ??= new Array<number>(STACK_RESERVE).fill(0)));
}

/** Records the failures that were postponed, if the stack has room by now. */
export function recordPostponed(): void {
  if (postponed.last === undefined) return;
  try {
    requireStackFor(undefined);
  } catch {
    return;
  }
  let failure: PostponedFailure | undefined = postponed.last;
  postponed.last = undefined;
  for (; failure !== undefined; failure = failure.earlier) failure.site.recordFailure(failure);
}

/** For each line of Node up to 25, the first minor version in which a promise or async hook survives an overflow. */
const FIXED_IN: Readonly<Record<number, number>> = { 20: 20, 22: 22, 24: 13, 25: 3 };

/** Whether a hook may be on when the stack overflows. On earlier Nodes that ends the process with code 7, caught or not. */
export function hooksSurviveStackOverflow(version = hostProcess.versions?.node ?? ''): boolean {
  const [major = 0, minor = 0] = version.split('.').map(Number);
  return major > 25 || minor >= (FIXED_IN[major] ?? Infinity);
}
