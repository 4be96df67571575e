import { runInNewContext } from 'node:vm';

/** Enough to get from a hook through a library to the line that called it. */
const STACK_FRAMES = 28;

/** Gives the calls under way, innermost first, and then the `await`s that are waiting for them. */
export type CaptureStack = () => readonly NodeJS.CallSite[];

let capture: CaptureStack | undefined;

/**
 * Stacks are captured with the `Error` of a context of our own. So the program's `Error.prepareStackTrace` and
 * `Error.stackTraceLimit` are neither used nor changed, and may be frozen.
 */
export function stackCapture(): CaptureStack {
  return (capture ??= runInNewContext(
    `const { Error } = globalThis;
    Error.stackTraceLimit = ${String(STACK_FRAMES)};
    Error.prepareStackTrace = (_, frames) => frames;
    () => {
      const holder = {};
      Error.captureStackTrace(holder);
      // The stack is text if the program is in the middle of formatting one of its own.
      return Array.isArray(holder.stack) ? holder.stack : [];
    }`,
    undefined,
    'sinkmeter:stack-capture',
  ) as CaptureStack);
}
