import { ratePerSecond } from '../core/meters/report.js';
import { middleOf } from '../core/statistics/histogram.js';
import type { Profile, ProfileStage } from './profile.js';
import type { Recording } from './recording/recorder.js';
import type { StageRecord } from './recording/stage-record.js';
import { slotMsFor } from './recording/time-slots.js';
import { findVerdict } from './verdict/find-verdict.js';

/** Turns what was recorded into plain JSON, with its verdict. */
export function toProfile(recording: Recording): Profile {
  const { wallMs, measuredMs, records, path } = recording;
  const slotMs = slotMsFor(wallMs);
  const edges = records.flatMap((to) =>
    [...to.callers]
      .filter(([from, { calls }]) => calls > 0 && records.includes(from))
      .map(([from, counts]) => ({ from: from.name, to: to.name, ...(path ? counts : { calls: counts.calls }) })),
  );
  const links = records.flatMap((to) =>
    [...to.feeders].filter((from) => records.includes(from)).map((from) => ({ from: from.name, to: to.name })),
  );
  const stages = [...inStreamOrder(records)].map((record) => toStage(record, recording, slotMs));
  const thread = path && { threadMs: path.threadMs, gcMs: path.gcMs, criticalPath: path.criticalPath };
  return { version: 1, wallMs, measuredMs, ...thread, ...findVerdict(recording), slotMs, stages, edges, links };
}

/** Puts each monitor after those that feed it. A stream that is pulled starts at its far end. */
function inStreamOrder(records: readonly StageRecord[]): Set<StageRecord> {
  const unplaced = new Set(records);
  const ordered = new Set<StageRecord>();
  const place = (record: StageRecord): void => {
    if (!unplaced.delete(record)) return;
    record.feeders.forEach(place);
    ordered.add(record);
  };
  records.forEach(place);
  return ordered;
}

function toStage(record: StageRecord, { wallMs, path }: Recording, slotMs: number): ProfileStage {
  const { name, calls, items, itemsName, failed, durations, stream, active, account } = record;
  const times = account && path?.of(account);
  const latency = durations.figures();
  const { minMs = 0, maxMs = 0 } = latency;
  return {
    name,
    calls,
    selfMs: record.self.coveredMs,
    totalMs: active.coveredMs,
    ...(times && {
      threadMs: times.threadMs,
      criticalMs: times.computingMs + times.waitingMs,
      criticalComputingMs: times.computingMs,
      criticalWaitingMs: times.waitingMs,
    }),
    peakCalls: active.peak,
    meanCalls: active.coveredMs > 0 ? Math.min(active.peak, active.summedMs / active.coveredMs) : active.peak,
    items,
    itemsName,
    failed,
    ratePerSecond: ratePerSecond(items, wallMs),
    latency,
    histogram: durations.buckets().map(([index, count]) => [Math.min(Math.max(middleOf(index), minMs), maxMs), count]),
    timeline: record.slots.read(slotMs, wallMs),
    ...(stream && { stream: stream.times() }),
  };
}
