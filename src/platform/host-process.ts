/** The parts of Node's `process` that the root entry uses. A browser has none, or a shim with only a few. */
interface HostProcess {
  hrtime?: () => [seconds: number, nanoseconds: number];
  on?: (event: 'exit' | 'newListener', listener: (name: unknown, added: unknown) => void) => unknown;
  prependListener?: (event: 'exit', listener: () => void) => unknown;
  listeners?: (event: 'exit') => { name: string }[];
  off?: (event: 'exit', listener: () => void) => unknown;
  getBuiltinModule?: (id: 'node:async_hooks') => {
    AsyncResource: new (type: string) => { runInAsyncScope<T>(work: () => T): T; emitDestroy(): unknown };
  };
  nextTick?: (action: () => void) => void;
  env?: Record<string, string | undefined>;
  versions?: { node?: string };
  stderr?: {
    isTTY?: boolean;
    write(text: string, done: (error?: unknown) => void): unknown;
    once(event: 'error', listener: () => void): unknown;
    listenerCount(event: 'error'): number;
  };
}

/** Node's `process`, or an empty stand-in elsewhere. */
export const hostProcess: HostProcess = (globalThis as { process?: HostProcess }).process ?? {};
