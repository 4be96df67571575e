import type { Verdict } from '../profile.js';
import { formatShare, shareOf } from '../report/format-figures.js';
import { BY_PREDICTED_GAIN, HIGH_DEMAND, LEAST_POLLS, QUEUED_RATIO } from '../tuning.js';
import type { StageFigures } from './figures.js';
import { endsWith, gapRatio, mostlyQueues, takesTurnsBeside } from './hidden-queueing.js';
import type { StageProspect } from './prospects.js';
import { demandOf, mostlyComputes, neverQueues } from './utilisation.js';

/** Gives both candidates, and what would tell them apart, where the second witness casts doubt on the best stage. */
export function disagreement(stages: readonly StageProspect[], wallMs: number): Verdict | undefined {
  return (
    mayPoll(stages, wallMs) ?? mayQueue(stages, wallMs) ?? mayBeFull(stages, wallMs) ?? mayShareServer(stages, wallMs)
  );
}

/** The best stage's calls either vary or queue, and another stage is busy enough to be what they queue for. */
function mayQueue([best, ...others]: readonly StageProspect[], wallMs: number): Verdict | undefined {
  if (best === undefined || best.sharesQueue === true || !mostlyQueues(best)) return undefined;
  const least = busierThan(best, wallMs);
  const busy = others
    .filter((other) => takesTurnsBeside(best.stage, other))
    .find(({ stage }) => demandOf(stage, wallMs) >= least && gapRatio(best.stage, [stage]) >= QUEUED_RATIO)?.stage;
  if (busy === undefined) return undefined;
  const { name } = best.stage;
  const text =
    `No stage is named, because it is either ${name} or ${busy.name}. Most calls of ${name} take far longer than its ` +
    `fastest, and ${busy.name} is in use ${formatShare(demandOf(busy, wallMs))} of the time. Run one job at a time: ` +
    `if ${name} is then quick, it was queueing behind ${busy.name}.`;
  return { kind: 'even', text, candidates: [name, busy.name] };
}

/** Another stage is busier than the best, and its calls queue behind each other where the path cannot follow them. */
function mayBeFull([best, ...others]: readonly StageProspect[], wallMs: number): Verdict | undefined {
  if (best === undefined || best.sharesQueue === true || best.isFullOutOfSight) return undefined;
  const full = others.find(({ isFullOutOfSight, load }) => isFullOutOfSight && load >= busierThan(best, wallMs));
  if (full === undefined) return undefined;
  const [name, other] = [best.stage.name, full.stage.name];
  const text =
    `No stage is named, because it is either ${name} or ${other}. More of the time goes to ${name}, but ${other} is ` +
    `in use ${formatShare(full.load)} of the time, and its calls queue. Run twice as many jobs at once: if they get ` +
    `little more done, fix ${other}.`;
  return { kind: 'even', text, candidates: [name, other] };
}

/**
 * If even the fastest call has queued, the second witness cannot measure the queue. Two signs of one remain: the best
 * stage's calls all end with those of a busy stage, or both stages vary and the other has more of the path.
 */
function mayShareServer([best, ...others]: readonly StageProspect[], wallMs: number): Verdict | undefined {
  if (best === undefined || best.sharesQueue === true || best.computing >= best.waiting) return undefined;
  // Self times are no path to compare, and a rate limiter waits for no server.
  if (best.stage.loop?.keepsPace !== false) return undefined;
  const isSuspect = ({ stage, share }: StageProspect): boolean => {
    if (mostlyComputes(stage)) return false;
    if (stage.peakCalls < best.stage.peakCalls && endsWith(best.stage, stage))
      return demandOf(stage, wallMs) >= HIGH_DEMAND;
    return share > best.share && !neverQueues(stage) && !neverQueues(best.stage);
  };
  const other = others.find(isSuspect)?.stage.name;
  if (other === undefined) return undefined;
  const { name } = best.stage;
  const text =
    `No stage is named, because it is either ${name} or ${other}. They may be waiting for the same server. Time ` +
    `${name} while no call of ${other} is running: if it is then much quicker, fix ${other}.`;
  return { kind: 'even', text, candidates: [name, other] };
}

/** The least demand with which another stage casts doubt on this one. */
function busierThan({ stage }: StageProspect, wallMs: number): number {
  return Math.max(HIGH_DEMAND, demandOf(stage, wallMs) * BY_PREDICTED_GAIN.lead);
}

/** A stage that polls a variable waits for other work in a way that leaves no trace on the critical path. */
function mayPoll(stages: readonly StageProspect[], wallMs: number): Verdict | undefined {
  const poller = stages.find(({ stage, share }) => share > 0.5 && seemsToPoll(stage))?.stage.name;
  const busyShare = ({ stage }: StageProspect): number => shareOf(stage.selfMs, wallMs);
  const [polled] = stages
    .filter((each) => busyShare(each) - each.share > HIGH_DEMAND)
    .sort((a, b) => busyShare(b) - busyShare(a));
  if (poller === undefined || polled === undefined) return undefined;
  const { name } = polled.stage;
  const text =
    `No stage is named: ${poller} sleeps in a loop. If it polls for ${name}, which is at work ` +
    `${formatShare(busyShare(polled))} of the time, then that is the one to fix.`;
  return { kind: 'even', text, candidates: [name, poller] };
}

function seemsToPoll({ loop, stream, isLazy, calls }: StageFigures): boolean {
  // A stream or a generator gives something between its sleeps.
  if (loop === undefined || stream !== undefined || isLazy) return false;
  return Math.min(loop.sameTimers, loop.backToBackWaits) >= LEAST_POLLS * calls;
}
