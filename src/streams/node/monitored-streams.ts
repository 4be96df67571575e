import { shared } from '../../platform/shared-state.js';

declare module '../../platform/shared-state.js' {
  interface SharedState {
    monitoredStreams?: WeakSet<object>;
  }
}

/** The Node streams that are monitors, or that a monitor wraps. `sinkmeter run` does not measure them a second time. */
export const monitoredStreams = (shared.monitoredStreams ??= new WeakSet());
