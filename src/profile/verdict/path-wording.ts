import { formatFixed } from '../../reporting/format-number.js';
import type { CriticalPath, Verdict } from '../profile.js';
import { formatShare, shareOf } from '../report/format-figures.js';
import { BY_PREDICTED_GAIN, NEXT_LIMIT_SHARE, UNMEASURED_WAIT_SHARE } from '../tuning.js';
import { type Cause, causeOf } from './cause.js';
import type { Figures } from './figures.js';
import type { Prospect, StageProspect } from './prospects.js';
import { placeOfSegment } from './segments.js';
import { listOf, type Wording } from './wording.js';

const MAX_CANDIDATES = 3;

/** The verdicts of a profile that has a critical path. */
export function pathWording({ wallMs, loop }: Figures, path: CriticalPath): Wording {
  const { of } = path;
  const whole = of === 'run' ? 'the run' : 'a call';
  const shortens = ({ ifHalved }: Prospect): string => `would shorten ${whole} by about ${formatShare(ifHalved)}.`;
  const gainOf = ({ ifHalved, ifFree }: Prospect): NonNullable<Verdict['gain']> => ({ of, ifHalved, ifFree });

  // A blocking read of a queue looks like any other request, so such a feed cannot be recognised.
  const mayBeFed = of === 'run' && path.outsideWaitingMs > path.totalMs * UNMEASURED_WAIT_SHARE;
  const caveat = mayBeFed ? ' If the unmeasured waits are for work that comes at its own pace, it saves nothing.' : '';

  /** Says why a stage is slow, what would help, and by how much. */
  function explain(cause: Cause, best: StageProspect): string {
    const { stage, holdsUp, computing, waiting } = best;
    const ifFaster = `Making it twice as fast ${shortens(best)}`;
    if (holdsUp !== undefined) return `Calls of ${holdsUp} spend most of their time queueing behind it. ${ifFaster}`;
    if (cause.kind === 'computing') {
      // A flowing stream runs its listeners inside `push`.
      const listeners = stage.name.endsWith('._transform') ? " That includes any 'data' listeners of its output." : '';
      return `Its code holds the thread for ${formatShare(computing)} of ${whole}.${listeners} Do less work there, or move it to a worker thread. ${ifFaster}`;
    }
    if (cause.kind !== 'concurrency') {
      return stage.loop?.keepsPace === true
        ? `It keeps a fixed pace, as a rate limiter does. Twice the rate ${shortens(best)}`
        : `It waits for ${formatShare(waiting)} of ${whole}, so make fewer calls, overlap them, or speed up what it waits for. ${ifFaster}`;
    }
    const { limit } = cause;
    if (limit === undefined) return `Its calls queue for something that serves only a few at once. ${ifFaster}`;
    const [now, more] = limit === 1 ? ['one call', 'two'] : [`${formatFixed(limit)} calls`, formatFixed(2 * limit)];
    return `It runs ${now} at a time, back to back. Making it twice as fast, or running ${more} at once if what it waits for can take them, ${shortens(best)}`;
  }

  /** The stages by the share of the time that each would still need if all the others were free, largest first. */
  function byNeed(stages: readonly StageProspect[]): { name: string; need: number }[] {
    const needOf = ({ stage, share, load, sharesQueue }: StageProspect): number => {
      const { threadMs = 0, waitMs = 0, isWaitedFor = true } = stage.loop ?? {};
      if (sharesQueue === true) return load;
      if (!isWaitedFor || (loop?.runHasFinished === true && of === 'run' && stage.callsInProgress > 0)) {
        return Math.max(share, shareOf(threadMs, wallMs));
      }
      return Math.max(share, of === 'run' ? load : shareOf(waitMs + threadMs, path.totalMs));
    };
    return stages.map((each) => ({ name: each.stage.name, need: needOf(each) })).sort((a, b) => b.need - a.need);
  }

  return {
    stage(best, others): Verdict {
      const cause = causeOf(best, others, of);
      const [limit] = byNeed(others);
      const next = limit && limit.need >= (1 - best.ifFree) * NEXT_LIMIT_SHARE ? limit.name : undefined;
      const text = `${best.stage.name} is the bottleneck. ${explain(cause, best)} ${limitSentence(best, next)}${caveat}`;
      return { kind: 'stage', text, cause: cause.kind, gain: gainOf(best), ...(next !== undefined && { next }) };
    },

    segment(segment): Verdict {
      const cause = segment.computing >= segment.waiting ? 'computing' : 'waiting';
      const text =
        `The slow segment is ${placeOfSegment(segment)}. It takes ${formatShare(segment.share)} of the run, mostly ` +
        `${cause}. Making it twice as fast ${shortens(segment)} Measure the steps in that segment to find the slow one.`;
      return { kind: 'segment', text, ...segment.ends, cause, gain: gainOf(segment) };
    },

    outside({ computing, waiting, share }, best): Verdict {
      const gcShare = shareOf(path.gcMs, path.totalMs);
      const parts = Object.entries({ computing, waiting, 'in garbage collection': gcShare })
        .filter(([, part]) => part >= 0.02)
        .sort((a, b) => b[1] - a[1])
        .map(([what, part]) => `${formatShare(part)} ${what}`);
      const detail = parts.length > 0 ? ` (${listOf(parts)})` : '';
      const text = `No stage is named: ${formatShare(Math.min(1, share + gcShare))} of ${whole} is outside any measured stage${detail}.`;
      if (best === undefined) return { kind: 'outside', text };
      const { name } = best.stage;
      const most = `Of the stages, ${name} matters most. Making it twice as fast ${shortens(best)}`;
      return { kind: 'outside', text: `${text} ${most}${caveat}`, candidates: [name] };
    },

    tie(tied): Verdict {
      const shown = tied.slice(0, MAX_CANDIDATES);
      const gains = shown.map(({ stage, ifHalved }) => `${formatShare(ifHalved)} for ${stage.name}`);
      const text = `No stage stands out. Making one twice as fast would shorten ${whole} by about ${listOf(gains)}.`;
      return { kind: 'even', text, candidates: shown.map(({ stage }) => stage.name) };
    },

    littleToGain(stages): Verdict {
      const needs = byNeed(stages);
      const candidates = needs
        .filter(({ need }) => need * BY_PREDICTED_GAIN.lead >= (needs[0]?.need ?? 0))
        .slice(0, MAX_CANDIDATES)
        .map(({ name }) => name);
      const advice =
        candidates.length > 1
          ? `${listOf(candidates)} take about as long, so speed them up together`
          : `The busiest is ${listOf(candidates)}`;
      const most = formatShare(Math.max(...stages.map(({ ifFree }) => ifFree)));
      const text = `No stage stands out: fixing any one alone would save about ${most} of ${whole} at most. ${advice}.`;
      return { kind: 'even', text, candidates };
    },
  };
}

/** Says the most that could be gained, and what stands in the way of more. */
function limitSentence({ ifFree, share }: Prospect, next: string | undefined): string {
  const most = `about ${formatShare(ifFree)}`;
  const ifNoTime = `If it took no time at all, it would save ${most}`;
  if (next !== undefined) return `${ifNoTime}, and ${next} would then be the bottleneck.`;
  if (ifFree >= share / 2) return `${ifNoTime}.`;
  return `Unmeasured waits seem to limit the gain to ${most}. If those only poll for this stage, it can save more.`;
}
