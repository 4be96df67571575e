import { hostProcess } from '../tracking/host-process.js';
import { processWide } from '../tracking/process-wide.js';

/** The most registries that are kept alive for their reports at exit. One more makes the oldest report at once. */
export const MAX_UNREPORTED_REGISTRIES = 1000;

interface Flushable {
  flush(): void;
}

const state = processWide('exit', () => ({ unreported: new Set<Flushable>(), listening: false }));

/** Says whether a registry has runs to report if the process exits now. */
export function setFlushAtExit(registry: Flushable, unreported: boolean): void {
  if (!unreported) {
    state.unreported.delete(registry);
    return;
  }
  if (hostProcess.on === undefined) return;
  state.unreported.add(registry);
  if (!state.listening) hostProcess.on('exit', flushAll);
  state.listening = true;
  if (state.unreported.size <= MAX_UNREPORTED_REGISTRIES) return;
  const [oldest] = state.unreported;
  state.unreported.delete(oldest!);
  oldest!.flush();
}

function flushAll(): void {
  for (const registry of [...state.unreported]) registry.flush();
}
