import { createNoopMeter, type MeterProvider, metrics } from '@opentelemetry/api';
import { shared } from '../platform/shared-state.js';
import { SCOPE } from './metric-definitions.js';

declare module '../platform/shared-state.js' {
  interface SharedState {
    globalProvider?: { listeners: Set<WeakRef<ProviderListener>>; listening: boolean };
  }
}

/** Wants to know when the global provider may have changed. */
export interface ProviderListener {
  poll(): void;
}

/** The global in which all copies of API 1.x, CommonJS and ES module alike, keep the record of what is registered. */
const API_RECORD = Symbol.for('opentelemetry.js.api.1');

const state = (shared.globalProvider ??= { listeners: new Set(), listening: false });
const forgetListener = new FinalizationRegistry<WeakRef<ProviderListener>>((ref) => state.listeners.delete(ref));

/** The provider that is registered now, which is a no-op until an SDK starts. */
export function globalProvider(): MeterProvider {
  return metrics.getMeterProvider();
}

/** Whether a provider is the API's stand-in for a missing SDK. */
export function isNoop(provider: MeterProvider): boolean {
  return provider.getMeter(SCOPE) === createNoopMeter();
}

/**
 * Tells the listener when a provider is registered, through whichever copy of the API. The API has no event for that,
 * and a job that has done its work by then makes no further call at which to look.
 *
 * To register anything, the API assigns its record to the global and then a member to the record. Both are observed,
 * because the record may not exist yet, and `metrics.disable()` deletes the member along with its setter.
 */
export function onGlobalProvider(listener: ProviderListener): void {
  const ref = new WeakRef(listener);
  state.listeners.add(ref);
  forgetListener.register(listener, ref);
  if (state.listening) return;
  state.listening = true;
  const observedRecords = new WeakSet();
  afterAssignment(globalThis, API_RECORD, (record) => {
    if (typeof record !== 'object' || record === null) return;
    if (!observedRecords.has(record) || !('metrics' in record)) afterAssignment(record, 'metrics', pollListeners);
    observedRecords.add(record);
  });
}

function pollListeners(): void {
  for (const each of state.listeners) each.deref()?.poll();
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
