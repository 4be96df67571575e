import { TICK_MS } from '../statistics/moving-rates.js';
import type { MeterReading, ReportReason } from './report.js';
import type { Settings } from './settings.js';

/** Keeps one kind of figure for a stage. It knows nothing of when reports are due: `MeterRuns` does. */
export interface Meter {
  /** Nothing has happened in this run. */
  readonly isEmpty: boolean;
  /** The count in this run that `reportBatchSize` goes by. */
  readonly batchCount: number;
  /** The end of the current slot of the recent figures. Work that ends later must be recorded with its own time. */
  readonly slotEndsAt: number;
  startRun(now: number, settings: Settings): void;
  /** Called about once a second while work finishes. `justFinished` is what the batch count has just risen by. */
  tick?(now: number, justFinished: number, settings: Settings): void;
  /** Reads the run and the window, and starts a new window. */
  read(reason: ReportReason, settings: Settings): MeterReading;
  /** Adds the run to the totals. */
  endRun(): void;
}

/** The moment that a snapshot describes. Idle time counts in whole steps, so that two snapshots in a row are equal. */
export function snapshotTime(lastFinishAt: number, now: number, stepMs = TICK_MS): number {
  const idleMs = Math.max(0, now - lastFinishAt);
  return lastFinishAt + idleMs - (idleMs % stepMs);
}

/** Whether a report's window ends when the last work finished. Other windows end when they are read. */
export function endsWithWork(reason: ReportReason): boolean {
  return reason === 'batch' || reason === 'final';
}
