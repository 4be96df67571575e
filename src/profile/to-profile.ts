import { ratePerSecond } from '../core/meters/report.js';
import { middleOf } from '../core/statistics/histogram.js';
import type { Profile, ProfileStage } from './profile.js';
import type { Recording } from './recording/recorder.js';
import type { StageRecord } from './recording/stage-record.js';
import { slotMsFor } from './recording/time-slots.js';
import { findVerdict } from './verdict/find-verdict.js';

/** Turns what was recorded into plain JSON, with its verdict. */
export function toProfile(recording: Recording): Profile {
  const { wallMs, measuredMs, records } = recording;
  const slotMs = slotMsFor(wallMs);
  const edges = records.flatMap((to) =>
    [...to.callers]
      .filter(([from, { calls }]) => calls > 0 && records.includes(from))
      .map(([from, { calls }]) => ({ from: from.name, to: to.name, calls })),
  );
  const links = records.flatMap((to) =>
    [...(to.stream?.feeders ?? [])]
      .filter((from) => records.includes(from))
      .map((from) => ({ from: from.name, to: to.name })),
  );
  const stages = [...inStreamOrder(records)].map((record) => toStage(record, wallMs, slotMs));
  return { version: 1, wallMs, measuredMs, ...findVerdict(recording), slotMs, stages, edges, links };
}

/** Puts each monitor after those that feed it. A stream that is pulled starts at its far end. */
function inStreamOrder(records: readonly StageRecord[]): Set<StageRecord> {
  const unplaced = new Set(records);
  const ordered = new Set<StageRecord>();
  const place = (record: StageRecord): void => {
    if (!unplaced.delete(record)) return;
    record.stream?.feeders.forEach(place);
    ordered.add(record);
  };
  records.forEach(place);
  return ordered;
}

function toStage(record: StageRecord, wallMs: number, slotMs: number): ProfileStage {
  const { name, calls, items, itemsName, failed, durations, stream } = record;
  const latency = durations.figures();
  const { minMs = 0, maxMs = 0 } = latency;
  return {
    name,
    calls,
    selfMs: record.self.coveredMs,
    totalMs: record.active.coveredMs,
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
