/** The most frames of the program's own code that tell one place from another. */
const SITE_FRAMES = 4;
/** Enough to get past Node's constructors and the program's. */
const STACK_FRAMES = 16;

/** Where in the program something was made: the innermost calls, each as `file:line:column`. */
export type CreationSite = readonly string[];

/** The calls that led to `caller`, innermost first. There are none if stack traces cannot be had. */
export function callsBefore(caller: (...args: never[]) => unknown): NodeJS.CallSite[] {
  const { stackTraceLimit } = Error;
  const prepare = Reflect.getOwnPropertyDescriptor(Error, 'prepareStackTrace');
  // Raw frames cost less than text, and no hook of the program's hears of them.
  const raw = { value: (_: Error, frames: NodeJS.CallSite[]) => frames, writable: true, configurable: true };
  if (!Reflect.defineProperty(Error, 'prepareStackTrace', raw)) return [];
  const holder: { stack?: unknown } = {};
  try {
    Reflect.set(Error, 'stackTraceLimit', STACK_FRAMES);
    Error.captureStackTrace(holder, caller);
    return Array.isArray(holder.stack) ? (holder.stack as NodeJS.CallSite[]) : [];
  } finally {
    Reflect.set(Error, 'stackTraceLimit', stackTraceLimit);
    if (prepare) Reflect.defineProperty(Error, 'prepareStackTrace', prepare);
    else Reflect.deleteProperty(Error, 'prepareStackTrace');
  }
}

/** After an `await` a stack has lost its outer frames, so a site is the same as a longer one that starts with it. */
export function isSameSite(first: CreationSite, second: CreationSite): boolean {
  return first.every((frame, index) => index >= second.length || frame === second[index]);
}

/** The place in the program's own code that these calls come from. */
export function siteOf(frames: NodeJS.CallSite[]): CreationSite {
  return frames
    .filter((frame) => frame.getFileName()?.startsWith('node:') === false && !frame.isAsync())
    .slice(0, SITE_FRAMES)
    .map((frame) => [frame.getFileName(), frame.getLineNumber(), frame.getColumnNumber()].join(':'));
}
