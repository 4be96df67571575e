import type { Recording } from '../../recording/recorder.js';
import type { StageRecord } from '../../recording/stage-record.js';

/** A stage stands out with this many times the self time of the next. */
export const CLEAR_LEAD = 1.25;
/** No stage with a smaller share of the wall time is worth naming. */
const LEAST_SHARE = 0.1;
/** Stages that each cover this much of the measured time must have run side by side. */
const OVERLAPPING_SHARE = 0.6;
/** Among those, a stage stands out if its calls take this many times as long. */
const CLEAR_LEAD_IN_CALLS = 1.5;
/** How full a pool's places must be, and for how much of its callers' wait. */
const SATURATED = 0.75;

/** The stages that could be the bottleneck, likeliest first, and whether the first stands out. */
export function leadingStages({ wallMs, measuredMs, records }: Recording): {
  leaders: StageRecord[];
  standsOut: boolean;
} {
  const queues = new Set(records.flatMap((pool) => [...pool.callers.keys()].filter((each) => queuesFor(each, pool))));
  const leaders = records.filter((record) => !queues.has(record)).sort((a, b) => b.self.coveredMs - a.self.coveredMs);
  const mostMs = leaders[0]!.self.coveredMs;
  if (mostMs < wallMs * LEAST_SHARE) return { leaders, standsOut: false };
  const rivals = leaders.filter(({ self }) => self.coveredMs * CLEAR_LEAD > mostMs);
  if (rivals.length === 1) return { leaders, standsOut: true };
  // Under steady concurrent load every stage always has a call in progress, so wall time cannot tell them apart.
  const overlap = rivals.every(({ self }) => self.coveredMs >= measuredMs * OVERLAPPING_SHARE);
  const slowest = rivals.find((one) => rivals.every((other) => other === one || outlasts(one, other)));
  return overlap && slowest ? { leaders: [slowest], standsOut: true } : { leaders, standsOut: false };
}

/**
 * Whether a stage's self time is a queue for one that it calls, as in front of a pool or a shared batch: the callee
 * takes fewer calls at once and is full nearly all that time, and a call that found room got through far sooner.
 */
function queuesFor(caller: StageRecord, { active }: StageRecord): boolean {
  return (
    caller.active.peak > active.peak &&
    active.coveredMs >= caller.self.coveredMs * SATURATED &&
    active.summedMs >= active.coveredMs * active.peak * SATURATED &&
    caller.leastSelfMs < meanSelfMs(caller) / 2
  );
}

function outlasts(one: StageRecord, other: StageRecord): boolean {
  return (
    one.self.summedMs >= other.self.summedMs * CLEAR_LEAD_IN_CALLS &&
    meanSelfMs(one) >= meanSelfMs(other) * CLEAR_LEAD_IN_CALLS
  );
}

function meanSelfMs({ self, calls }: StageRecord): number {
  return self.summedMs / Math.max(1, calls);
}
