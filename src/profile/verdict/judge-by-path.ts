import type { CriticalPath, Verdict } from '../profile.js';
import type { PathReading } from '../recording/path/path-reading.js';
import type { Recording } from '../recording/recorder.js';
import { formatShare, shareOf } from '../report/format-figures.js';
import { causeOf } from './cause.js';
import type { Conclusion } from './conclusion.js';
import { pollingVerdict } from './polling.js';
import { isWaitedFor, type Prospect, prospectsOf, type StageProspect, worth } from './prospects.js';
import { endsOf, placeOfSegment, type Segment, segmentsOf, streamRunners } from './segments.js';
import { causeSentences, limitSentence, listOf, outsideParts, wholeOf } from './sentences.js';

/** A stage is not named if even making it free would save less than this. */
const LEAST_GAIN = 0.12;
/** A stage stands out if speeding it up is worth this many times as much as speeding up the next. */
const CLEAR_LEAD = 1.2;
/** What limits next must account for this much of the time that would be left. */
const NEXT_SHARE = 0.4;
const MAX_CANDIDATES = 3;

/** Names the stage whose speeding up would save most, going by the critical path. */
export function judgeByPath(recording: Recording, path: PathReading): Conclusion {
  const { criticalPath } = path;
  const { stages, outside } = prospectsOf(recording, path);
  const [best, ...others] = stages;
  const gcShare = shareOf(criticalPath.gcMs, criticalPath.totalMs);
  const outsideShare = outside.share + gcShare;
  const outdone = best !== undefined && (best.ifFree < LEAST_GAIN || worth(best) < worth(outside) + gcShare / 2);
  if (best === undefined || (outsideShare > 0.5 && outdone)) {
    const verdict = segmentVerdict(recording, criticalPath, outside);
    return { verdict: verdict ?? outsideVerdict(criticalPath, outsideShare, outside, best) };
  }
  if (criticalPath.of === 'call' && others.length === 0) {
    const text = `No stage is named: ${best.record.name} is the only one, and takes all of a call. Measure the steps inside it.`;
    return { verdict: { kind: 'even', text, candidates: [best.record.name] } };
  }
  const polling = pollingVerdict(stages, recording.wallMs);
  if (polling !== undefined) return { verdict: polling };
  if (best.ifFree < LEAST_GAIN) return { verdict: littleToGain(recording, criticalPath, best, stages) };
  const rivals = others.filter((other) => worth(other) * CLEAR_LEAD > worth(best));
  if (rivals.length > 0) return { verdict: tooClose(criticalPath, [best, ...rivals]) };
  const segment = streamRunners(recording.records).has(best.record) && segmentVerdict(recording, criticalPath, best);
  return segment ? { verdict: segment } : nameStage(recording, criticalPath, best, others);
}

function nameStage(
  { wallMs }: Recording,
  path: CriticalPath,
  stage: StageProspect,
  others: readonly StageProspect[],
): Conclusion {
  const { name, active } = stage.record;
  const cause = causeOf(stage, others, path.of);
  const [limit] = byLoad(others, wallMs, path);
  const next = limit && limit.load >= (1 - stage.ifFree) * NEXT_SHARE ? limit.name : undefined;
  const why = causeSentences(cause, stage, path, shareOf(active.coveredMs, wallMs));
  const text = `${name} is the bottleneck. ${why} ${limitSentence(stage, next)}`;
  return {
    bottleneck: name,
    verdict: { kind: 'stage', text, cause: cause.kind, gain: gainOf(stage, path), ...(next !== undefined && { next }) },
  };
}

/** The stretch of a stream in which the unmeasured time lies, if the monitors' back-pressure points to one. */
function segmentVerdict({ records, wallMs }: Recording, path: CriticalPath, unmeasured: Prospect): Verdict | undefined {
  if (path.of === 'call' || unmeasured.share <= 0.5) return undefined;
  const cause = unmeasured.times.computingMs >= unmeasured.times.waitingMs ? 'computing' : 'waiting';
  const msOf = ({ ms, computingMs }: Segment): number => (cause === 'computing' ? computingMs : ms);
  const [segment, next] = segmentsOf(records).sort((a, b) => msOf(b) - msOf(a));
  if (segment === undefined || msOf(segment) <= (wallMs * unmeasured.share) / 2) return undefined;
  // The prospect is that of all unmeasured code. Other segments add to its computing, and go on beside its waits.
  const part = cause === 'computing' ? shareOf(segment.computingMs, unmeasured.times.threadMs) : 1;
  const most = cause === 'waiting' && next !== undefined ? 1 - shareOf(Math.max(0, next.ms), wallMs) : 1;
  const [ifHalved, ifFree] = [Math.min(unmeasured.ifHalved * part, most), Math.min(unmeasured.ifFree * part, most)];
  const text =
    `The slow segment is ${placeOfSegment(segment)}. It takes ${formatShare(unmeasured.share * part)} of the run, ` +
    `mostly ${cause}. Twice as fast would shorten the run by about ${formatShare(ifHalved)}. ` +
    'Measure the steps in that segment to find the slow one.';
  return { kind: 'segment', text, ...endsOf(segment), cause, gain: { of: 'run', ifHalved, ifFree } };
}

function outsideVerdict(
  path: CriticalPath,
  share: number,
  outside: Prospect,
  best: StageProspect | undefined,
): Verdict {
  const sentences = [
    `No stage is named: ${formatShare(share)} of ${wholeOf(path)} is outside any measured stage (${outsideParts(path)}).`,
  ];
  if (outside.account.pacing.steady) sentences.push('Its timers keep a fixed pace, as those of a rate limiter do.');
  if (best === undefined || best.ifFree < LEAST_GAIN) return { kind: 'outside', text: sentences.join(' ') };
  const { name } = best.record;
  sentences.push(`Of the stages, ${name} matters most: twice as fast would save about ${formatShare(best.ifHalved)}.`);
  return { kind: 'outside', text: sentences.join(' '), candidates: [name] };
}

function littleToGain({ wallMs }: Recording, path: CriticalPath, best: Prospect, stages: StageProspect[]): Verdict {
  const loads = byLoad(stages, wallMs, path);
  const candidates = loads
    .filter(({ load }) => load * CLEAR_LEAD >= (loads[0]?.load ?? 0))
    .slice(0, MAX_CANDIDATES)
    .map(({ name }) => name);
  const advice =
    candidates.length > 1
      ? `${listOf(candidates)} take about as long, so speed them up together`
      : `The busiest is ${listOf(candidates)}`;
  const text = `No stage stands out: fixing any one would save at most ${formatShare(best.ifFree)} of ${wholeOf(path)}. ${advice}.`;
  return { kind: 'even', text, candidates };
}

function tooClose(path: CriticalPath, stages: readonly StageProspect[]): Verdict {
  const shown = stages.slice(0, MAX_CANDIDATES);
  const gains = shown.map(({ record, ifHalved }) => `${formatShare(ifHalved)} for ${record.name}`);
  const text = `No stage stands out. Twice as fast would shorten ${wholeOf(path)} by about ${listOf(gains)}.`;
  return { kind: 'even', text, candidates: shown.map(({ record }) => record.name) };
}

/** The stages by the share of the time that each would still need if all the others were free, largest first. */
function byLoad(
  stages: readonly StageProspect[],
  wallMs: number,
  path: CriticalPath,
): { name: string; load: number }[] {
  const loadOf = ({ account, times, share, demandMs }: StageProspect): number => {
    if (!isWaitedFor(account)) return Math.max(share, shareOf(times.threadMs, wallMs));
    const ownShare = shareOf(account.waitMs + times.threadMs, path.totalMs);
    return Math.max(share, path.of === 'run' ? shareOf(demandMs, wallMs) : ownShare);
  };
  return stages.map((stage) => ({ name: stage.record.name, load: loadOf(stage) })).sort((a, b) => b.load - a.load);
}

function gainOf({ ifHalved, ifFree }: Prospect, { of }: CriticalPath): NonNullable<Verdict['gain']> {
  return { of, ifHalved, ifFree };
}
