import { hostProcess } from '../platform/host-process.js';
import { shared } from '../platform/shared-state.js';

declare module '../platform/shared-state.js' {
  interface SharedState {
    flushAtExit?: { unreported: Set<Flushable>; listening: boolean };
  }
}

/** The most registries that are kept alive for their reports at exit. One more makes the oldest report at once. */
const MAX_UNREPORTED_REGISTRIES = 1000;

interface Flushable {
  flush(): void;
  warnOfUnwritten(): void;
}

const state = (shared.flushAtExit ??= { unreported: new Set(), listening: false });

/** Says whether a registry has runs to report if the process exits now. */
export function setFlushAtExit(registry: Flushable, unreported: boolean): void {
  if (!unreported) {
    state.unreported.delete(registry);
    return;
  }
  if (hostProcess.on === undefined) return;
  state.unreported.add(registry);
  if (!state.listening) listen();
  if (state.unreported.size <= MAX_UNREPORTED_REGISTRIES) return;
  const [oldest = registry] = state.unreported;
  state.unreported.delete(oldest);
  oldest.flush();
  // Items that wait for a batch would have put it back.
  state.unreported.delete(oldest);
}

/**
 * The listener comes first, because a logger such as pino empties its buffer in an exit listener of its own. Other
 * exit listeners may send a last batch, so where there are any it comes last as well.
 */
function listen(): void {
  let alsoLast = false;
  const first = (): void => {
    flushAll(!alsoLast);
  };
  const last = (): void => {
    flushAll(true);
  };
  const moveLast = (): void => {
    if (alsoLast) hostProcess.off?.('exit', last);
    hostProcess.on?.('exit', last);
    alsoLast = true;
  };
  state.listening = true;
  // Node has a listener of its own while it evaluates a main module.
  if (hostProcess.listeners?.('exit').some(({ name }) => name !== 'handleProcessExit')) moveLast();
  hostProcess.prependListener?.('exit', first);
  // Another release in the process moves its own listener last too. Passing each listener only once ends that race.
  const passed = new WeakSet().add(first).add(last);
  hostProcess.on?.('newListener', (name, added) => {
    if (name !== 'exit' || passed.has(added as object)) return;
    passed.add(added as object);
    void Promise.resolve().then(moveLast);
  });
}

function flushAll(isLastChance: boolean): void {
  for (const registry of [...state.unreported]) registry.flush();
  if (isLastChance) for (const registry of [...state.unreported]) registry.warnOfUnwritten();
}
