import type { Report } from '../core/meters/report.js';

/**
 * Where a monitor's stream stands: `initialized` until it is first read, written or subscribed to, then `running`,
 * then `failed` if an error or an abort ended it, and otherwise `finished`.
 */
export type MonitorState = 'initialized' | 'running' | 'finished' | 'failed';

/** What every monitor has, beside being a stream, an iterable or an operator. */
export interface Monitor {
  /** Where the stream stands. With several subscriptions it is `running` while any is, then as the last one ended. */
  readonly state: MonitorState;
  /**
   * Reports on demand. Each pull closes a window, which covers all since the previous pull, so the reader sets the
   * pace. A pull waits for the stream to start. The last value is the final report.
   */
  reports(): AsyncIterableIterator<Report>;
}

const SOURCE = Symbol('monitor');

// One getter for all. With a getter of its own, each stream would have a shape of its own, and Node's streams run
// at half speed on those.
function getState(this: { [SOURCE]: Monitor }): MonitorState {
  return this[SOURCE].state;
}

/** Gives an object or a function the public members of a monitor. */
export function asMonitor<Target extends object>(target: Target, monitor: Monitor): Target & Monitor {
  return Object.defineProperties(target, {
    [SOURCE]: { value: monitor },
    state: { get: getState, enumerable: true },
    reports: { value: () => monitor.reports() },
  }) as Target & Monitor;
}
