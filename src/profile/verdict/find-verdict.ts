import { formatWait } from '../../reporting/format-number.js';
import type { Profile } from '../profile.js';
import type { Recording } from '../recording/recorder.js';
import { formatShare } from '../report/format-figures.js';
import { leadingStages } from './leading-stages.js';
import { gainClause } from './gain-clause.js';

/** The part of a profile that concludes. */
export type Conclusion = Pick<Profile, 'bottleneck' | 'verdict'>;

/** Names the bottleneck, or says why there is none to name. */
export function findVerdict(recording: Recording): Conclusion {
  const { wallMs, measuredMs, records } = recording;
  if (records.length === 0) {
    return { verdict: { kind: 'empty', text: 'No stage did anything during the profile, so there is none to name.' } };
  }
  if (wallMs === 0) {
    return { verdict: { kind: 'even', text: 'No stage stands out: no time passed on the clock of the registry.' } };
  }
  if (measuredMs < wallMs / 2) {
    const share = formatShare(1 - measuredMs / wallMs);
    const text = `No stage is named: ${share} of the wall time (${formatWait(wallMs - measuredMs)}) is outside any measured stage.`;
    return { verdict: { kind: 'outside', text } };
  }
  const { leaders, standsOut } = leadingStages(recording);
  const { name, self } = leaders[0]!;
  if (standsOut) {
    const share = formatShare(self.coveredMs / wallMs);
    const text = `${name} is the bottleneck: it takes ${share} of the wall time, and ${gainClause(self.coveredMs, wallMs)}.`;
    return { bottleneck: name, verdict: { kind: 'stage', text } };
  }
  const shares = leaders.slice(0, 2).map((each) => `${each.name} takes ${formatShare(each.self.coveredMs / wallMs)}`);
  return { verdict: { kind: 'even', text: `No stage stands out: ${shares.join(' and ')} of the wall time.` } };
}
