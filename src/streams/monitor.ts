import type { Report } from '../core/meters/report.js';

/**
 * The state of a monitor's stream: `initialized` until it is first read, written or subscribed to, then `running`,
 * then `failed` if an error or an abort ended it, and otherwise `finished`.
 */
export type MonitorState = 'initialized' | 'running' | 'finished' | 'failed';

/** The members that every monitor has, whether it is a stream, an iterable or an operator. */
export interface Monitor {
  /** The stream's state. With several subscriptions it is `running` while any is, and then shows how the last ended. */
  readonly state: MonitorState;
  /**
   * Reports at the pace at which you read them: each one covers the time since the one before. Reading waits for the
   * stream to start, and the last value is the final report.
   */
  reports(): AsyncIterableIterator<Report>;
}

const SOURCE = Symbol('monitor');

// All monitors share this getter. With one each, V8 would give every stream its own hidden class, which halves the
// speed of Node's streams.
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
