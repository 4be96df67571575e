import { ratePerSecond } from '../meters/report.js';
import { Histogram } from '../statistics/histogram.js';
import { uniteSpans } from '../statistics/run-spans.js';
import { checkSnapshot } from './check-snapshot.js';
import type { Snapshot, StageSnapshot } from './snapshot.js';

/**
 * Adds up snapshots from several threads or processes, stage by stage. Percentiles come from the merged histograms,
 * and the rate is all items over the wall time in which any of them was running. The result can be merged again.
 *
 * @throws if a snapshot is malformed or of a later version.
 */
export function mergeSnapshots(snapshots: readonly Snapshot[]): Snapshot {
  if (!Array.isArray(snapshots)) throw new TypeError('mergeSnapshots: snapshots must be an array of snapshots');
  const byName = new Map<string, StageSnapshot[]>();
  for (const [index, snapshot] of (snapshots as unknown[]).entries()) {
    checkSnapshot(snapshot, `mergeSnapshots: snapshots[${String(index)}]`);
    for (const stage of snapshot.stages) {
      const parts = byName.get(stage.name) ?? [];
      parts.push(stage);
      byName.set(stage.name, parts);
    }
  }
  const stages = [...byName].map(([name, parts]): StageSnapshot => ({
    name,
    ...mergeThroughput(parts.filter((part) => part.throughput)),
    ...mergeLatency(parts.filter((part) => part.latency)),
    ...(parts.some((part) => part.estimated) && { estimated: true }),
  }));
  return { version: 1, stages };
}

function mergeThroughput(parts: StageSnapshot[]): Partial<StageSnapshot> {
  if (parts.length === 0) return {};
  const sum = (read: (part: Required<StageSnapshot>) => number): number =>
    parts.reduce((total, part) => total + read(part as Required<StageSnapshot>), 0);
  const union = uniteSpans(parts.flatMap((part) => part.spans!));
  const alone = parts.length === 1;
  const elapsedMs = alone ? sum((part) => part.throughput.elapsedMs) : union.busyMs;
  const processed = sum((part) => part.throughput.processed);
  return {
    throughput: {
      received: sum((part) => part.throughput.received),
      processed,
      failed: sum((part) => part.throughput.failed),
      inFlight: sum((part) => part.throughput.inFlight),
      elapsedMs,
      ratePerSecond: ratePerSecond(processed, elapsedMs),
    },
    movingRates: {
      m1: sum((part) => part.movingRates.m1),
      m5: sum((part) => part.movingRates.m5),
      m15: sum((part) => part.movingRates.m15),
    },
    spans: alone ? parts[0]!.spans!.map((span) => [...span]) : union.spans,
    ...(!alone && union.estimated && { estimated: true }),
  };
}

function mergeLatency(parts: StageSnapshot[]): Partial<StageSnapshot> {
  if (parts.length === 0) return {};
  const all = new Histogram();
  for (const part of parts) all.add(Histogram.from(part.latency!, part.histogram!));
  return { latency: all.figures(), histogram: all.buckets() };
}
