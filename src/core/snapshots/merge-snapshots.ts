import { ratePerSecond } from '../meters/report.js';
import { Histogram } from '../statistics/histogram.js';
import { unitePeriods } from '../statistics/run-periods.js';
import { checkSnapshot } from './check-snapshot.js';
import type { RecentFigures, Snapshot, StageSnapshot } from './snapshot.js';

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
    ...mergeThroughput(parts.filter(hasThroughput)),
    ...mergeLatency(parts),
    ...mergeRecent(parts.flatMap((part) => part.recent ?? [])),
    ...(parts.some((part) => part.estimated) && { estimated: true }),
  }));
  return { version: 1, stages };
}

type Counted = StageSnapshot & Required<Pick<StageSnapshot, 'throughput' | 'movingRates' | 'spans'>>;

/** The check of a snapshot has made sure that the other two fields come with `throughput`. */
function hasThroughput(part: StageSnapshot): part is Counted {
  return part.throughput !== undefined;
}

function mergeThroughput(parts: Counted[]): Partial<StageSnapshot> {
  if (parts.length === 0) return {};
  const sum = sumOver(parts);
  const periods = parts.flatMap((part) => part.spans);
  const union = unitePeriods(periods);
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
    spans: alone ? periods.map((period) => [...period]) : union.periods,
    ...(!alone && union.estimated && { estimated: true }),
  };
}

type Timed = Pick<StageSnapshot, 'latency' | 'histogram'>;

function mergeLatency(parts: Timed[]): Timed {
  let all: Histogram | undefined;
  for (const { latency, histogram = [] } of parts) {
    if (latency) all = (all ?? new Histogram()).add(Histogram.from(latency, histogram));
  }
  return all ? { latency: all.figures(), histogram: all.buckets() } : {};
}

/** The parts are taken to cover the same minute, so their rates add up, as moving rates do. */
function mergeRecent(parts: RecentFigures[]): Pick<StageSnapshot, 'recent'> {
  if (parts.length === 0) return {};
  const sum = sumOver(parts);
  const recent = {
    elapsedMs: parts.reduce((longest, part) => Math.max(longest, part.elapsedMs), 0),
    processed: sum((part) => part.processed),
    failed: sum((part) => part.failed),
    ratePerSecond: sum((part) => part.ratePerSecond),
  };
  return { recent: { ...recent, ...mergeLatency(parts) } };
}

function sumOver<Part>(parts: readonly Part[]): (read: (part: Part) => number) => number {
  return (read) => parts.reduce((total, part) => total + read(part), 0);
}
