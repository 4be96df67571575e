import { JUST_AFTER_SHARE, QUEUED_RATIO } from '../tuning.js';
import type { PairFigures } from '../verdict/figures.js';
import type { StageRecord } from './stage-record.js';

/** The most stages that are compared with each other. They are the first to have a stretch of `LEAST_MS` or more. */
const MAX_STAGES = 32;
/** Shorter stretches are passed over, which keeps the cost of comparing small beside theirs. */
const LEAST_MS = 0.25;

interface Pair {
  gapsMs: number;
  /** The gap before the latest burst of ends. */
  lastGapMs: number;
  delayMs: number;
}

interface Ends {
  readonly record: StageRecord;
  count: number;
  fastestMs: number;
  /** How soon after one of these ends is "just after". */
  momentMs: number;
  /** When the latest stretch ended, and how much longer than the fastest it took if it seems to have queued. */
  at: number;
  delayMs: number;
  /** By the other stage's place in the list. */
  readonly pairs: Pair[];
}

/**
 * Compares when each two stages end a stretch of their own time, which is mostly a whole call. A call that queues
 * behind another ends just after it, wherever the queue is.
 */
export class HoldUps {
  readonly #stages: Ends[] = [];

  stretchEnded(record: StageRecord, ms: number, now: number): void {
    if (ms < LEAST_MS) return;
    const stages = this.#stages;
    let index = stages.findIndex((each) => each.record === record);
    if (index < 0 && stages.length < MAX_STAGES) {
      index = stages.push({ record, count: 0, fastestMs: ms, momentMs: 0, at: 0, delayMs: 0, pairs: [] }) - 1;
    }
    const ends = stages[index];
    if (ends === undefined) return;
    const sinceLastMs = now - ends.at;
    ends.at = now;
    ends.fastestMs = Math.min(ends.fastestMs, ms);
    ends.momentMs = (JUST_AFTER_SHARE * record.self.coveredMs) / ++ends.count;
    ends.delayMs = ms > ends.fastestMs * QUEUED_RATIO ? ms - ends.fastestMs : 0;
    stages.forEach((other, otherIndex) => {
      if (other === ends) return;
      const pair = pairOf(ends, otherIndex);
      const lagMs = now - other.at;
      const gapMs = Math.min(ms, lagMs, sinceLastMs);
      const inBurst = sinceLastMs < lagMs && gapMs < pair.lastGapMs * JUST_AFTER_SHARE;
      pair.gapsMs += gapMs;
      pair.lastGapMs = inBurst ? pair.lastGapMs + gapMs : gapMs;
      // Only the part of a stretch that lies before the other's end can have queued behind that.
      const overlapMs = Math.max(0, ms - lagMs);
      if (lagMs <= other.momentMs + Math.min(other.momentMs, ends.fastestMs))
        pair.delayMs += Math.min(ends.delayMs, overlapMs);
      // A server may send quick replies together with a slow one, and the quick ones can then be read first.
      const isSlower = ends.fastestMs > other.fastestMs * QUEUED_RATIO;
      if (!isSlower || lagMs > ends.momentMs / 2 || lagMs > sinceLastMs) return;
      const reverse = pairOf(other, index);
      const movedMs = Math.min(reverse.lastGapMs, overlapMs, other.delayMs);
      pair.gapsMs += movedMs;
      reverse.gapsMs -= movedMs;
      reverse.delayMs += Math.min(other.delayMs, overlapMs);
    });
  }

  pairsOf(record: StageRecord): PairFigures[] {
    const { pairs = [], count = 0 } = this.#stages.find((each) => each.record === record) ?? {};
    return this.#stages.flatMap((other, index) => {
      const pair = pairs[index];
      return pair === undefined
        ? []
        : { other: other.record.name, ends: count, gapsMs: pair.gapsMs, delayMs: pair.delayMs };
    });
  }
}

function pairOf({ pairs }: Ends, index: number): Pair {
  return (pairs[index] ??= { gapsMs: 0, lastGapMs: 0, delayMs: 0 });
}
