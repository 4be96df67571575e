import type { Meter } from '../meters/meter.js';
import type { Reading } from '../meters/report.js';
import type { Stage } from './stage.js';

/** Something to tell the user that is not a report. */
export type Notice =
  | { type: 'fault'; source: string; outcome: string; fault: unknown }
  | { type: 'problem'; text: string }
  | { type: 'slow'; ms: number; limitMs: number; heldBack: number }
  | { type: 'stalled'; ms: number; inFlight: number }
  | { type: 'recovered'; ms: number };

/** How the stages of one registry reach logs, metrics and the flush at exit, without importing them. None throws. */
export interface Outputs {
  report(meter: Meter, reading: Reading): void;
  notify(notice: Notice, stage?: Stage): void;
  /** A stage joined the registry, or its settings or series changed. */
  route(stage: Stage): void;
  /** A stage is about to leave the registry. */
  retire(stage: Stage): void;
  /** Called at each run's start, at each report and about once a second while items pass. */
  poll(): void;
  /** Whether any run is still to be reported. */
  setUnreported(unreported: boolean): void;
}
