/** Durations of calls, in milliseconds. Only `count` and `sumMs` are present when there were no calls. */
export interface LatencyFigures {
  /** The calls that were timed, failed ones included. */
  count: number;
  sumMs: number;
  meanMs?: number;
  minMs?: number;
  maxMs?: number;
  p50Ms?: number;
  p90Ms?: number;
  p99Ms?: number;
  p999Ms?: number;
}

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

/** What a meter gives for a report. */
export interface MeterReading {
  figures: ReportFigures;
  inFlight: number;
  /** The figures come from a sample of the calls. */
  sampled: boolean;
}

/** A report before it is put into words. */
export interface Reading extends MeterReading {
  reason: ReportReason;
  /** Nothing has happened in the run, so there is no line to log. */
  empty: boolean;
  /** Slow calls that no warning has told of. */
  slowHeldBack: number;
}

/** Items for each second, or 0 when no time has passed. */
export function ratePerSecond(count: number, elapsedMs: number): number {
  return elapsedMs > 0 ? (count * 1000) / elapsedMs : 0;
}
