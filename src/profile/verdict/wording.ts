import type { Verdict } from '../profile.js';
import type { Prospect, StageProspect } from './prospects.js';
import type { Segment } from './segments.js';

/** Puts each conclusion into a verdict. A critical path predicts a gain, where self times give only a bound. */
export interface Wording {
  stage(best: StageProspect, others: readonly StageProspect[]): Verdict;
  segment(segment: Segment & Prospect): Verdict;
  /** `best` is the stage that matters most, if any does. */
  outside(outside: Prospect, best: StageProspect | undefined): Verdict;
  tie(tied: readonly StageProspect[]): Verdict;
  littleToGain(stages: readonly StageProspect[]): Verdict;
}

export function listOf(items: readonly string[]): string {
  return items.length < 2 ? items.join('') : `${items.slice(0, -1).join(', ')} and ${items.slice(-1).join('')}`;
}
