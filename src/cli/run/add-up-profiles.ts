import { type LatencyFigures, ratePerSecond } from '../../core/meters/report.js';
import type { Profile, ProfileStage } from '../../profile/profile.js';
import { slotMsFor } from '../../profile/recording/time-slots.js';
import { addUpHotspots } from './add-up-hotspots.js';

/** One member of a pool. */
export interface TimedProfile {
  /** In milliseconds, on a clock that all members share. */
  readonly startedAt: number;
  readonly profile: Profile;
}

/** A member's stage, and where the member's timeline lies in the pool's. */
interface Part {
  readonly stage: ProfileStage;
  readonly offsetMs: number;
  readonly profile: Profile;
}

/** The pool's period. `scale` turns a time that was added up over the members into the same share of `wallMs`. */
interface Period {
  readonly wallMs: number;
  readonly slotMs: number;
  readonly scale: number;
}

const STAGE_TIMES = [
  'selfMs',
  'totalMs',
  'threadMs',
  'criticalMs',
  'criticalComputingMs',
  'criticalWaitingMs',
] as const;
const PATH_TIMES = ['totalMs', 'outsideComputingMs', 'outsideWaitingMs', 'gcMs'] as const;

/**
 * Adds up the workers of a pool, over the period from the first one's start to the last one's end. Counts, rates and
 * durations are those of all together. A stage's share of the time is its share of all the workers' time.
 */
export function addUpProfiles(members: readonly [TimedProfile, ...TimedProfile[]]): Profile {
  if (members.length === 1) return members[0].profile;
  const profiles = members.map(({ profile }) => profile);
  const startedAt = members.reduce((first, each) => Math.min(first, each.startedAt), Infinity);
  const wallMs = maxOf(members, (each) => each.startedAt - startedAt + each.profile.wallMs);
  const summedMs = sumOf(profiles, (each) => each.wallMs);
  // Members that ran one after another leave gaps, which belong to no stage.
  const period = { wallMs, slotMs: slotMsFor(wallMs), scale: summedMs > wallMs ? wallMs / summedMs : 1 };
  const parts = members.flatMap(({ profile, startedAt: at }) =>
    profile.stages.map((stage) => ({ stage, offsetMs: at - startedAt, profile })),
  );
  const paths = profiles.flatMap(({ criticalPath }) => criticalPath ?? []);
  const leader = leadingMember(members);
  const path = leader.profile.criticalPath;
  const byEnds = ({ from, to }: { from: string; to: string }): string => JSON.stringify([from, to]);
  return {
    ...leader.profile,
    wallMs,
    ...addFields(profiles, ['measuredMs', 'threadMs', 'gcMs'], period.scale),
    ...(path && { criticalPath: { ...path, ...addFields(paths, PATH_TIMES, period.scale) } }),
    verdict: { ...leader.profile.verdict, text: `${leader.introduction} ${leader.profile.verdict.text}` },
    ...addUpHotspots(profiles),
    slotMs: period.slotMs,
    stages: groupBy(parts, ({ stage }) => stage.name).map((group) => addUpStage(group, period)),
    edges: groupBy(
      profiles.flatMap(({ edges }) => edges),
      byEnds,
    ).map((edges) => ({ ...edges[0], ...addFields(edges, ['calls', 'ended', 'failed', 'sumMs']) })),
    links: groupBy(
      profiles.flatMap(({ links }) => links),
      byEnds,
    ).map(([link]) => link),
  };
}

/** A verdict comes from one thread's chain of work. The pool gets the one that covers most of its measured time. */
function leadingMember(members: readonly [TimedProfile, ...TimedProfile[]]): {
  profile: Profile;
  introduction: string;
} {
  const measuredMs = ({ profile }: TimedProfile): number => profile.measuredMs;
  const groups = groupBy(members, ({ profile }) => `${profile.verdict.kind} ${profile.bottleneck ?? ''}`);
  const [agreeing = members] = groups.sort((a, b) => sumOf(b, measuredMs) - sumOf(a, measuredMs));
  const { profile } = agreeing.reduce((busiest, each) => (measuredMs(each) > measuredMs(busiest) ? each : busiest));
  const who = agreeing.length === members.length ? 'All' : `${String(agreeing.length)} of the`;
  return {
    profile,
    introduction: `${who} ${String(members.length)} came to the same verdict. The figures in it are those of the busiest one.`,
  };
}

function addUpStage(parts: readonly [Part, ...Part[]], period: Period): ProfileStage {
  const stages = parts.map(({ stage }) => stage);
  const { stream, meanCalls, peakCalls } = parts[0].stage;
  const streams = stages.flatMap((stage) => stage.stream ?? []);
  const totalMs = sumOf(stages, (stage) => stage.totalMs);
  const items = sumOf(stages, (stage) => stage.items);
  const histogram = groupBy(
    stages.flatMap((stage) => stage.histogram),
    ([ms]) => String(ms),
  )
    .map((buckets): [number, number] => [buckets[0][0], sumOf(buckets, ([, count]) => count)])
    .sort(([a], [b]) => a - b);
  return {
    ...parts[0].stage,
    ...addFields(stages, ['calls', 'items', 'failed']),
    ...addFields(stages, STAGE_TIMES, period.scale),
    // Both are for one member, as the verdict is.
    ...(peakCalls !== undefined && { peakCalls: maxOf(stages, (stage) => stage.peakCalls ?? 0) }),
    ...(meanCalls !== undefined &&
      totalMs > 0 && { meanCalls: sumOf(stages, (stage) => (stage.meanCalls ?? 0) * stage.totalMs) / totalMs }),
    ratePerSecond: ratePerSecond(items, period.wallMs),
    latency: addUpLatency(stages, histogram),
    histogram,
    timeline: addUpTimelines(parts, period),
    ...(stream && {
      stream: { ...stream, ...addFields(streams, ['starvedMs', 'busyMs', 'heldBackMs'], period.scale) },
    }),
  };
}

function addUpLatency(stages: readonly ProfileStage[], histogram: ProfileStage['histogram']): LatencyFigures {
  const count = sumOf(stages, ({ latency }) => latency.count);
  const sumMs = sumOf(stages, ({ latency }) => latency.sumMs);
  if (count === 0) return { count, sumMs };
  const minMs = stages.reduce((least, { latency }) => Math.min(least, latency.minMs ?? Infinity), Infinity);
  const maxMs = maxOf(stages, ({ latency }) => latency.maxMs ?? 0);
  const permille = (rank: number): number => {
    let remaining = Math.ceil((count * rank) / 1000);
    return remaining === count ? maxMs : (histogram.find(([, calls]) => (remaining -= calls) <= 0)?.[0] ?? maxMs);
  };
  const percentiles = { p50Ms: permille(500), p90Ms: permille(900), p99Ms: permille(990), p999Ms: permille(999) };
  return { count, sumMs, meanMs: sumMs / count, minMs, maxMs, ...percentiles };
}

/** Each of a member's slots goes into the pool's slot that has its middle. */
function addUpTimelines(parts: readonly Part[], { wallMs, slotMs }: Period): number[] {
  const timeline = new Array<number>(Math.max(1, Math.ceil(wallMs / slotMs))).fill(0);
  for (const { stage, offsetMs, profile } of parts) {
    stage.timeline.forEach((count, index) => {
      const slot = Math.min(timeline.length - 1, Math.floor((offsetMs + (index + 0.5) * profile.slotMs) / slotMs));
      timeline[slot] = (timeline[slot] ?? 0) + count;
    });
  }
  return timeline;
}

/** The sums of those fields that any of the records has. */
function addFields<Key extends string>(
  records: readonly Partial<Record<Key, number>>[],
  keys: readonly Key[],
  scale = 1,
): Partial<Record<Key, number>> {
  const present = keys.filter((key) => records.some((record) => record[key] !== undefined));
  const sums = present.map((key) => [key, sumOf(records, (record) => record[key] ?? 0) * scale]);
  return Object.fromEntries(sums) as Partial<Record<Key, number>>;
}

function groupBy<T>(values: readonly T[], keyOf: (value: T) => string): [T, ...T[]][] {
  const groups = new Map<string, [T, ...T[]]>();
  for (const value of values) {
    const key = keyOf(value);
    const group = groups.get(key);
    if (group === undefined) groups.set(key, [value]);
    else group.push(value);
  }
  return [...groups.values()];
}

function sumOf<T>(values: readonly T[], read: (value: T) => number): number {
  return values.reduce((sum, value) => sum + read(value), 0);
}

function maxOf<T>(values: readonly T[], read: (value: T) => number): number {
  return values.reduce((most, value) => Math.max(most, read(value)), 0);
}
