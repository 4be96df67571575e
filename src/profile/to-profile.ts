import { ratePerSecond } from '../core/meters/report.js';
import { middleOf } from '../core/statistics/histogram.js';
import type { Profile, ProfileStage } from './profile.js';
import type { Recording } from './recording/recorder.js';
import type { StageRecord } from './recording/stage-record.js';
import { slotMsFor } from './recording/time-slots.js';
import { toFigures } from './to-figures.js';
import { choosePath } from './verdict/choose-path.js';
import type { AccountFigures, PathPart } from './verdict/figures.js';
import { findVerdict } from './verdict/find-verdict.js';
import { claimsOf } from './verdict/prospects.js';

/** Turns what was recorded into plain JSON, with its verdict. */
export function toProfile(recording: Recording): Profile {
  const { wallMs, measuredMs, records } = recording;
  const figures = toFigures(recording);
  const { loop } = figures;
  const path = choosePath(figures);
  const parts = new Map(claimsOf(figures, path).map(({ stage, part }) => [stage.name, part]));
  const slotMs = slotMsFor(wallMs);
  const edges = records.flatMap((to) =>
    [...to.callers]
      .filter(([from, { calls }]) => calls > 0 && records.includes(from))
      .map(([from, counts]) => ({ from: from.name, to: to.name, ...(path ? counts : { calls: counts.calls }) })),
  );
  const links = records.flatMap((to) =>
    [...to.feeders].filter((from) => records.includes(from)).map((from) => ({ from: from.name, to: to.name })),
  );
  const stages = [...inStreamOrder(records)].map((record) => {
    const index = records.indexOf(record);
    return toStage(
      record,
      wallMs,
      slotMs,
      loopTimes(figures.stages[index]?.loop, parts.get(record.name) ?? path?.stages[index]),
    );
  });
  const thread = loop && path && { threadMs: loop.threadMs, gcMs: loop.gcMs, criticalPath: path.criticalPath };
  return { version: 1, wallMs, measuredMs, ...thread, ...findVerdict(figures), slotMs, stages, edges, links };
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

function loopTimes(account: AccountFigures | undefined, part: PathPart | undefined): Partial<ProfileStage> {
  if (account === undefined || part === undefined) return {};
  return {
    threadMs: account.threadMs,
    criticalMs: part.computingMs + part.waitingMs,
    criticalComputingMs: part.computingMs,
    criticalWaitingMs: part.waitingMs,
  };
}

function toStage(record: StageRecord, wallMs: number, slotMs: number, times: Partial<ProfileStage>): ProfileStage {
  const { name, calls, items, itemsName, failed, durations, stream, active } = record;
  const latency = durations.figures();
  const { minMs = 0, maxMs = 0 } = latency;
  return {
    name,
    calls,
    selfMs: record.self.coveredMs,
    totalMs: active.coveredMs,
    ...times,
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
