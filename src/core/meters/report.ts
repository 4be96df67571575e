import type { LatencyFigures } from '../statistics/histogram.js';

export type { LatencyFigures };

/** The items of a run or a window. */
export interface ThroughputFigures {
  /** The items processed. Failed items are not among them. */
  count: number;
  failed: number;
  elapsedMs: number;
  /** When `elapsedMs` is 0 there is no rate, and this is 0 too. */
  ratePerSecond: number;
}

/** Why a report was made. */
export type ReportReason = 'batch' | 'interval' | 'manual' | 'final';

/** The figures of a report: the run so far, and the window since the previous report. */
export type ReportFigures =
  | { kind: 'throughput'; run: ThroughputFigures; window: ThroughputFigures }
  | { kind: 'latency'; run: LatencyFigures; window: LatencyFigures & { elapsedMs: number } };

/** What `onReport` receives. `message` is the log line. */
export type Report = { name: string; reason: ReportReason; message: string } & ReportFigures;

/** Receives reports. What it throws or rejects with is warned of once and goes no further. */
export type ReportListener = (report: Report) => unknown;

/** How far a run is on the way to its `total`. */
export interface Progress {
  /** The items that were processed or have failed, up to `total`. */
  done: number;
  total: number;
  /** By the pace of about the last minute. Absent when all is done, or there is no pace yet. */
  leftMs?: number;
}

/** What a meter gives for a report. */
export interface MeterReading {
  figures: ReportFigures;
  inFlight: number;
  /** The figures come from a sample of the calls. */
  sampled: boolean;
  progress?: Progress;
}

/** A report before it is put into words. */
export interface Reading extends MeterReading {
  reason: ReportReason;
  /** Takes the place of the stage's name, where the figures are those of several stages. */
  name?: string;
  /** Nothing has happened in the run. */
  empty: boolean;
  /** In a final report: slow calls that no warning has told of. */
  slowSuppressed?: number;
  /** In a final report: calls whose work went on out of sight. */
  notFollowed?: number;
}

/** Items for each second, or 0 when no time has passed. */
export function ratePerSecond(count: number, elapsedMs: number): number {
  return elapsedMs > 0 ? (count * 1000) / elapsedMs : 0;
}
