import type { Profile, Verdict } from '../profile.js';
import { shareOf } from '../report/format-figures.js';
import { BY_PREDICTED_GAIN, BY_SELF_TIME } from '../tuning.js';
import { choosePath } from './choose-path.js';
import { disagreement } from './doubts.js';
import type { Figures } from './figures.js';
import { pathWording } from './path-wording.js';
import { prospectsOf, type StageProspect, worth } from './prospects.js';
import { runsStream, slowSegment } from './segments.js';
import { selfTimeWording } from './self-time-wording.js';
import { doubtAboutFlow, longestOfOverlapping, unexplainedSegment } from './self-times.js';
import { keepsUp } from './keeps-up.js';

/** The part of a profile that concludes. */
export type Conclusion = Pick<Profile, 'bottleneck' | 'verdict'>;

/** Names the stage whose speeding up would save most, or says why there is none to name. It is a pure function. */
export function findVerdict(figures: Figures): Conclusion {
  const { wallMs, measuredMs } = figures;
  if (figures.stages.length === 0) {
    return { verdict: { kind: 'empty', text: 'No stage did anything during the profile, so there is none to name.' } };
  }
  if (wallMs === 0) return even('No stage stands out: no time passed on the clock of the registry.');

  const path = choosePath(figures);
  const { leastGain, lead } = path ? BY_PREDICTED_GAIN : BY_SELF_TIME;
  const say = path ? pathWording(figures, path.criticalPath) : selfTimeWording(figures);
  const isService = path?.criticalPath.of === 'call';
  const { stages, outside } = prospectsOf(figures, path);
  const [leader] = stages;
  const worthNaming = leader !== undefined && leader.ifFree >= leastGain;

  // Is the time in no stage at all?
  const gcShare = path ? shareOf(path.criticalPath.gcMs, path.criticalPath.totalMs) : 0;
  const outdone = !worthNaming || path === undefined || worth(leader) < worth(outside) + gcShare / 2;
  const isOutside = outside.share + gcShare > 0.5 && outdone;
  const inRunner = worthNaming && runsStream(leader.stage, figures) ? leader : undefined;
  const unmeasured = path === undefined ? unexplainedSegment(figures) : isOutside ? outside : inRunner;
  const segment = isService || unmeasured === undefined ? undefined : slowSegment(figures, unmeasured);
  if (segment !== undefined) return { verdict: say.segment(segment) };
  const paced = isService || worthNaming ? undefined : keepsUp(figures, stages, outside);
  if (paced !== undefined) return { verdict: paced };
  if (isOutside || leader === undefined) return { verdict: say.outside(outside, worthNaming ? leader : undefined) };

  // Does one stage stand out, and do the witnesses agree on it?
  if (isService && stages.length === 1) {
    const { name } = leader.stage;
    const text = `No stage is named: ${name} is the only one, and takes all of a call. Measure the steps inside it.`;
    return { verdict: { kind: 'even', text, candidates: [name] } };
  }
  const doubted = disagreement(stages, wallMs);
  if (doubted !== undefined) return { verdict: doubted };
  if (!worthNaming) return { verdict: say.littleToGain(stages) };
  const tied = stages.filter((other) => worth(other) * lead > worth(leader));
  const best = tied.length === 1 ? leader : path === undefined ? longestOfOverlapping(tied, measuredMs) : undefined;
  if (best === undefined) return { verdict: say.tie(tied) };
  const doubt = path === undefined ? doubtAboutFlow(figures, best.stage) : undefined;
  if (doubt !== undefined) return even(doubt);
  const others = stages.filter((other: StageProspect) => other !== best);
  return { bottleneck: best.stage.name, verdict: say.stage(best, others) };
}

function even(text: Verdict['text']): Conclusion {
  return { verdict: { kind: 'even', text } };
}
