import { createNoopMeter, type MeterProvider, metrics } from '@opentelemetry/api';
import { shared } from '../platform/shared-state.js';
import { SCOPE } from './metric-definitions.js';

declare module '../platform/shared-state.js' {
  interface SharedState {
    globalProvider?: { watchers: Set<WeakRef<ProviderWatcher>>; watchedApis: WeakSet<object> };
  }
}

/** Wants to know when the global provider may have changed. */
export interface ProviderWatcher {
  poll(): void;
}

const state = (shared.globalProvider ??= { watchers: new Set(), watchedApis: new WeakSet() });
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
 * Tells the watcher when a provider is registered. The API has no event for that, and a job that has done its work by
 * then makes no further call at which to look. So the setter is wrapped, with its arguments and result left as they are.
 */
export function watchGlobalProvider(watcher: ProviderWatcher): void {
  const ref = new WeakRef(watcher);
  state.watchers.add(ref);
  forgetWatcher.register(watcher, ref);
  if (state.watchedApis.has(metrics)) return;
  state.watchedApis.add(metrics);
  const register = metrics.setGlobalMeterProvider.bind(metrics);
  Reflect.defineProperty(metrics, 'setGlobalMeterProvider', {
    configurable: true,
    writable: true,
    value: function setGlobalMeterProvider(provider: MeterProvider): boolean {
      const registered = register(provider);
      for (const each of state.watchers) each.deref()?.poll();
      return registered;
    },
  });
}
