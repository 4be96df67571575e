import { type LatencyFigures, ratePerSecond, type Report } from '../../core/meters/report.js';

/** The later report, with a window that covers the earlier one's too. A reader that is behind then loses no counts. */
export function joinReports(earlier: Report | undefined, later: Report): Report {
  if (earlier === undefined) return later;
  const count = earlier.window.count + later.window.count;
  const elapsedMs = earlier.window.elapsedMs + later.window.elapsedMs;
  if (earlier.kind === 'throughput' && later.kind === 'throughput') {
    const failed = earlier.window.failed + later.window.failed;
    return { ...later, window: { count, failed, elapsedMs, ratePerSecond: ratePerSecond(count, elapsedMs) } };
  }
  if (earlier.kind === 'latency' && later.kind === 'latency') {
    return { ...later, window: { ...joinDurations(earlier.window, later.window), elapsedMs } };
  }
  return later;
}

/** Percentiles cannot be worked out from two sets of percentiles, so they are left out where both have some. */
function joinDurations(first: LatencyFigures, second: LatencyFigures): LatencyFigures {
  if (first.count === 0) return second;
  if (second.count === 0) return first;
  const count = first.count + second.count;
  const sumMs = first.sumMs + second.sumMs;
  return {
    count,
    sumMs,
    meanMs: sumMs / count,
    minMs: Math.min(first.minMs ?? Infinity, second.minMs ?? Infinity),
    maxMs: Math.max(first.maxMs ?? 0, second.maxMs ?? 0),
  };
}
