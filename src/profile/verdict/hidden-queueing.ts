import { sum } from '../../platform/sums.js';
import { shareOf } from '../report/format-figures.js';
import { HIGH_DEMAND, HOLD_UP, JUST_AFTER_SHARE } from '../tuning.js';
import type { Figures, PairFigures, PathPart, StageFigures } from './figures.js';
import { demandOf, mostlyComputes, neverQueues, queueingShare, queuesForItself, workMs } from './utilisation.js';

/** A stage, and the time that the first witness gives it. */
export interface Claim {
  readonly stage: StageFigures;
  readonly part: PathPart;
  /** It shares a queue that the first witness could not see, and its part has been put right. */
  readonly sharesQueue?: boolean;
  /** The stage whose calls queue behind this one's. */
  readonly holdsUp?: string;
}

/**
 * The first witness blames a queue inside a server on whoever waits in it. Where a stage's time is mostly queueing, and
 * other stages are seen to cause that, this shares out the time and the savings by how long each of them occupies the server.
 *
 * @param isPaced says that a feed or a schedule limits the run, whatever the queue does.
 */
export function reassignQueueing(claims: readonly Claim[], figures: Figures, isPaced: boolean): Claim[] {
  const current = new Map(claims.map((claim) => [claim.stage, claim]));
  // The limits that the path found for these stages were those of the same queue, so they do not hold.
  const unlimited = (claim: Claim): Claim => {
    if (claim.sharesQueue === true || isPaced) return claim;
    const freeMs = claim.part.computingMs + claim.part.waitingMs;
    return { ...claim, part: { ...claim.part, halvedMs: freeMs / 2, freeMs } };
  };
  // The longest queue comes last, so that it is the one which a holder is said to cause.
  for (const waiter of [...claims].sort((a, b) => a.part.waitingMs - b.part.waitingMs)) {
    const holders = holdersOf(waiter, claims, figures).map((holder) => unlimited(current.get(holder)!));
    if (holders.length === 0) continue;
    const shared = shareOut(unlimited(current.get(waiter.stage)!), holders, figures.wallMs);
    for (const claim of shared) current.set(claim.stage, claim);
  }
  return [...current.values()];
}

/** Whether most of a stage's time is a queue that the first witness has not already given to another stage. */
export function mostlyQueues({ stage, part }: Claim): boolean {
  const isUnexplained =
    Math.max(stage.loop?.waitMs ?? 0, part.waitingMs) > workMs(stage) && stage.loop?.keepsPace !== true;
  return isUnexplained && queueingShare(stage) > 0.5;
}

/** Whether a stage is on the critical path and takes turns more strictly than the waiter, as one under a lock does. */
export function takesTurnsBeside(waiter: StageFigures, claim: Claim): boolean {
  const { stage } = claim;
  const isSerial = stage.peakCalls === 1 || neverQueues(stage);
  return isSerial && stage.peakCalls < waiter.peakCalls && isOnPath(claim);
}

/**
 * How many times as long the gaps before the ends of the others' calls are, together, as those before the waiter's. It
 * is about 1 if they are unrelated, and large if the waiter's calls end as soon as the others let them.
 */
export function gapRatio(waiter: StageFigures, others: readonly StageFigures[]): number {
  const meanMs = ({ gapsMs, ends }: PairFigures): number => gapsMs / Math.max(1, ends);
  const othersMs = sum(others.map((other) => meanMs(pairOf(other, waiter))));
  return othersMs > 0 ? othersMs / Math.min(...others.map((other) => meanMs(pairOf(waiter, other)))) : 0;
}

/** Whether nearly all the time before the ends of two stages' calls lies before those of `other`. */
export function endsWith(waiter: StageFigures, other: StageFigures): boolean {
  return pairOf(waiter, other).gapsMs * HOLD_UP.gapRatio ** 2 < pairOf(other, waiter).gapsMs;
}

function holdersOf(claim: Claim, claims: readonly Claim[], { wallMs, measuredMs }: Figures): StageFigures[] {
  const waiter = claim.stage;
  const others = claims.filter(({ stage }) => pairOf(stage, waiter).gapsMs > 0);
  const ranBeside = ({ stage }: Claim): boolean => waiter.selfMs + stage.selfMs - measuredMs >= stage.selfMs / 2;
  const isScarce = ({ stage }: Claim): boolean =>
    stage.peakCalls < waiter.peakCalls || !neverQueues(stage) || demandOf(stage, wallMs) >= HIGH_DEMAND;
  // A stage that the path has not seen may be a chore in the background, so it takes more to blame it.
  const isSuspect = (other: Claim): boolean =>
    (isOnPath(other) && ranBeside(other)) || delayBeyondChance(waiter, other.stage, wallMs) >= HOLD_UP.delayShare;
  const standsOut = (stages: readonly StageFigures[]): boolean => gapRatio(waiter, stages) >= HOLD_UP.gapRatio;

  const suspects = others.filter((other) => isScarce(other) && isSuspect(other));
  // Where a server is never free, even the waiter's fastest call has queued. The gaps must then be clearer still.
  if (!mostlyQueues(claim)) {
    const isClear = (stage: StageFigures): boolean => gapRatio(waiter, [stage]) >= HOLD_UP.gapRatio ** 2;
    return suspects
      .map(({ stage }) => stage)
      .filter((stage) => queuesForItself(stage) && isClear(stage) && waiter.fastestOwnMs >= stage.fastestOwnMs / 2);
  }
  // Of the steps under a lock, only the last ends just before the next waiter gets it, so they are tested together.
  const inTurn = suspects.filter((other) => takesTurnsBeside(waiter, other)).map(({ stage }) => stage);
  const together = standsOut(inTurn) ? inTurn : [];
  return suspects.map(({ stage }) => stage).filter((stage) => together.includes(stage) || standsOut([stage]));
}

/** Whether the path has passed through a call of the stage, or the better part of one. */
function isOnPath({ stage, part }: Claim): boolean {
  // A stage in the background gets on the path too, for the moments in which it holds the thread.
  const criticalMs = mostlyComputes(stage) ? part.computingMs : part.waitingMs;
  return criticalMs * stage.calls > stage.summedOwnMs / 2;
}

/** How much of the waiter's delay ended just after a call of `other`: 0 if no more than chance gives, and 1 if all. */
function delayBeyondChance(waiter: StageFigures, other: StageFigures, wallMs: number): number {
  const momentsMs = other.selfMs * JUST_AFTER_SHARE;
  // The moments before and after each end, as `HoldUps` counts them.
  const chance = shareOf(1.5 * momentsMs + Math.min(momentsMs, other.endedCalls * waiter.fastestOwnMs), wallMs);
  return (shareOf(pairOf(waiter, other).delayMs, waiter.summedOwnMs - workMs(waiter)) - chance) / (1 - chance);
}

/** A server that takes one call at a time spends the gap between two replies on the second. */
function shareOut(waiter: Claim, holders: readonly Claim[], wallMs: number): Claim[] {
  const gapsOf = ({ stage }: Claim): number => pairOf(stage, waiter.stage).gapsMs;
  const holdersMs = sum(holders.map(gapsOf));
  const waiterMs = Math.min(...holders.map(({ stage }) => pairOf(waiter.stage, stage).gapsMs));
  // The waiter's gaps include this thread's time to read its replies, so the holders' own work is a second estimate.
  const byGaps = shareOf(holdersMs, waiterMs + holdersMs);
  const holdersShare = Math.max(byGaps, (byGaps + shareOf(sum(holders.map(({ stage }) => workMs(stage))), wallMs)) / 2);
  const group = [waiter, ...holders];
  const keptOf = (read: (part: PathPart) => number): { kept: number; given: number } => {
    const pooledMs = sum(group.map(({ part }) => read(part)));
    const kept = Math.min(read(waiter.part), pooledMs * (1 - holdersShare));
    return { kept, given: pooledMs - kept };
  };
  const [halved, free] = [keptOf((part) => part.halvedMs), keptOf((part) => part.freeMs)];
  const critical = keptOf((part) => part.computingMs + part.waitingMs);
  const waitingMs = Math.max(0, critical.kept - waiter.part.computingMs);
  const held = holders.map((holder): Claim => {
    const share = shareOf(gapsOf(holder), holdersMs);
    const kind = mostlyComputes(holder.stage) ? 'computingMs' : 'waitingMs';
    const queuedMs = (waiter.part.waitingMs - waitingMs) * share;
    const savings = { halvedMs: halved.given * share, freeMs: free.given * share };
    const part = { ...holder.part, [kind]: holder.part[kind] + queuedMs, ...savings };
    return { ...holder, part, sharesQueue: true, holdsUp: waiter.stage.name };
  });
  const part = { ...waiter.part, waitingMs, halvedMs: halved.kept, freeMs: free.kept };
  return [{ ...waiter, part, sharesQueue: true }, ...held];
}

function pairOf({ pairs }: StageFigures, { name }: StageFigures): PairFigures {
  return pairs.find(({ other }) => other === name) ?? { other: name, ends: 0, gapsMs: 0, delayMs: 0 };
}
