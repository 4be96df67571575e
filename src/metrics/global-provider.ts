import { createNoopMeter, type MeterProvider, metrics } from '@opentelemetry/api';
import { shared } from '../platform/shared-state.js';
import { SCOPE } from './metric-definitions.js';

declare module '../platform/shared-state.js' {
  interface SharedState {
    globalProvider?: { watchers: Set<WeakRef<ProviderWatcher>>; watching: boolean };
  }
}

/** Wants to know when the global provider may have changed. */
export interface ProviderWatcher {
  poll(): void;
}

/** The global in which all copies of API 1.x, CommonJS and ES module alike, keep the record of what is registered. */
const API_RECORD = Symbol.for('opentelemetry.js.api.1');

const state = (shared.globalProvider ??= { watchers: new Set(), watching: false });
const forgetWatcher = new FinalizationRegistry<WeakRef<ProviderWatcher>>((ref) => state.watchers.delete(ref));

/** The provider that is registered now, which is a no-op until an SDK starts. */
export function globalProvider(): MeterProvider {
  return metrics.getMeterProvider();
}

/** Whether a provider is the API's stand-in for a missing SDK. */
export function isNoop(provider: MeterProvider): boolean {
  return provider.getMeter(SCOPE) === createNoopMeter();
}

/**
 * Tells the watcher when a provider is registered, through whichever copy of the API. The API has no event for that,
 * and a job that has done its work by then makes no further call at which to look.
 *
 * To register anything, the API assigns its record to the global and then a member to the record. Both are watched,
 * because the record may not exist yet, and `metrics.disable()` deletes the member along with its setter.
 */
export function watchGlobalProvider(watcher: ProviderWatcher): void {
  const ref = new WeakRef(watcher);
  state.watchers.add(ref);
  forgetWatcher.register(watcher, ref);
  if (state.watching) return;
  state.watching = true;
  const watchedRecords = new WeakSet();
  afterAssignment(globalThis, API_RECORD, (record) => {
    if (typeof record !== 'object' || record === null) return;
    if (!watchedRecords.has(record) || !('metrics' in record)) afterAssignment(record, 'metrics', pollWatchers);
    watchedRecords.add(record);
  });
}

function pollWatchers(): void {
  for (const each of state.watchers) each.deref()?.poll();
}

/** Makes a property call `listener` after each assignment. It keeps its value, and any accessors that it had. */
function afterAssignment(owner: object, key: string | symbol, listener: (value: unknown) => void): void {
  const before = Reflect.getOwnPropertyDescriptor(owner, key);
  let current: unknown = before?.value;
  Reflect.defineProperty(owner, key, {
    configurable: true,
    enumerable: before?.enumerable ?? true,
    get: before?.get ?? ((): unknown => current),
    set(value: unknown): void {
      if (before?.set) before.set.call(owner, value);
      else current = value;
      listener(value);
    },
  });
}
