import { formatWait } from '../../../reporting/format-number.js';
import type { Recording } from '../../recording/recorder.js';
import { formatShare } from '../../report/format-figures.js';
import type { Conclusion } from '../conclusion.js';
import { gainClause, mostSavedMs } from './gain-clause.js';
import { leadingStages } from './leading-stages.js';
import { doubtfulTailMs, segmentRival, segmentVerdict } from './slow-segment.js';

/** Judges a profile whose clock is not that of the event loop, and which therefore has no critical path. */
export function judgeBySelfTime(recording: Recording): Conclusion {
  const { wallMs, measuredMs } = recording;
  const segment = segmentVerdict(recording);
  if (segment !== undefined) return { verdict: segment };
  if (measuredMs < wallMs / 2) {
    const share = formatShare(1 - measuredMs / wallMs);
    const text = `No stage is named: ${share} of the wall time (${formatWait(wallMs - measuredMs)}) is outside any measured stage.`;
    return { verdict: { kind: 'outside', text } };
  }
  const { leaders, standsOut } = leadingStages(recording);
  const leader = leaders[0]!;
  const { name, self } = leader;
  const rival = segmentRival(recording, leader);
  if (standsOut && rival === undefined) {
    const share = formatShare(self.coveredMs / wallMs);
    const tailMs = doubtfulTailMs(recording, leader);
    if (tailMs !== undefined) {
      const doubt = `${formatShare(tailMs / wallMs)} came after the last monitor ended, where a slower step may have been emptying its buffer`;
      return {
        verdict: { kind: 'even', text: `No stage is named: ${name} takes ${share} of the wall time, but ${doubt}.` },
      };
    }
    const text = `${name} is the bottleneck: it takes ${share} of the wall time, and ${gainClause(mostSavedMs(recording, leader), wallMs)}.`;
    return { bottleneck: name, verdict: { kind: 'stage', text } };
  }
  const parts = leaders.map((each) => ({ name: each.name, ms: each.self.coveredMs }));
  if (standsOut && rival !== undefined) parts[1] = rival;
  const shares = parts.slice(0, 2).map((each) => `${each.name} takes ${formatShare(each.ms / wallMs)}`);
  return { verdict: { kind: 'even', text: `No stage stands out: ${shares.join(' and ')} of the wall time.` } };
}
