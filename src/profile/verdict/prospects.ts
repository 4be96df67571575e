import { shareOf } from '../report/format-figures.js';
import { ALWAYS_BUSY, BACK_TO_BACK_SHARE, HIGH_DEMAND, UPKEEP_SHARE } from '../tuning.js';
import type { AccountFigures, Figures, PathFigures, PathPart, StageFigures } from './figures.js';
import { type Claim, reassignQueueing } from './hidden-queueing.js';
import { demandOf, queuesForItself } from './utilisation.js';

/** What speeding up one stage, or the code outside all stages, would bring. Shares are of the run, or of a call. */
export interface Prospect {
  /** Its shares, with computing as measured where that contradicts the critical path. */
  readonly computing: number;
  readonly waiting: number;
  readonly share: number;
  readonly ifHalved: number;
  readonly ifFree: number;
}

export interface StageProspect extends Prospect, Claim {
  /** The share of the wall time that the stage needs for all its calls, at the concurrency that it had. */
  readonly load: number;
  /** Its calls queue behind each other where the event loop cannot see it, as in a pool of workers. */
  readonly isFullOutOfSight: boolean;
}

/**
 * Predicts the gains, best first. They start as the savings along the critical path, or as self times where there is no
 * path. The second witness then corrects them, and bounds them by what the thread and the other stages have to do.
 */
export function prospectsOf(
  figures: Figures,
  path: PathFigures | undefined,
): { stages: StageProspect[]; outside: Prospect } {
  const { wallMs, measuredMs, loop } = figures;
  const wholeMs = path?.criticalPath.totalMs ?? wallMs;
  const isRun = path?.criticalPath.of !== 'call';
  const busyShare = shareOf(loop?.threadMs ?? 0, wallMs);
  const threadIsFull = busyShare >= ALWAYS_BUSY;
  // A program that waits for its work may keep the thread nearly full, and still end no sooner with less to do.
  const ownPace = setsOwnPace(figures, path);
  const threadDecides = threadIsFull && ownPace;

  const loaded = claimsOf(figures, path).map((claim) => {
    const { stage, part, sharesQueue } = claim;
    // A queue that the path has seen is no part of the stage's waits.
    const waitsGrow = stage.loop !== undefined && stage.loop.waitMs > stage.summedOwnMs / 2 && queuesForItself(stage);
    const isFullOutOfSight = waitsGrow && sharesQueue !== true && part.waitingMs > part.computingMs;
    const load = isFullOutOfSight ? shareOf(stage.selfMs, wallMs) : loadOf(claim, wallMs, threadIsFull);
    return {
      ...claim,
      isFullOutOfSight,
      load,
      ...(isFullOutOfSight && ownPace && { part: byUtilisation(part, load, wallMs) }),
    };
  });
  // The busiest two are enough, because one of them is not the stage that is being sped up.
  const limits = loaded
    .filter((each) => isRun && (each.isFullOutOfSight || hasConcurrencyLimit(each)))
    .filter(({ stage }) => loop?.runHasFinished !== true || stage.callsInProgress === 0)
    .sort((a, b) => b.load - a.load)
    .slice(0, 2);

  const upkeepMs = figures.stages.reduce((sum, stage) => sum + upkeepOf(stage), 0);

  const prospect = (part: PathPart, account: AccountFigures | undefined, stage?: StageFigures): Prospect => {
    const room = 1 - (limits.find((other) => other.stage !== stage)?.load ?? 0);
    const threadShare = shareOf(account?.threadMs ?? 0, wallMs);
    const gain = (savedMs: number, fraction: number): number => {
      const saved = shareOf(savedMs, wholeMs);
      if (account === undefined) return Math.min(saved, room);
      if (!isRun && !threadIsFull) return saved;
      // On a full thread, all the work that is saved shortens the queue for it, whether it was on the path or not.
      const least = threadDecides ? fraction * threadShare : 0;
      // Shorter waits can take away only time in which the thread had nothing to do.
      const upkeep = threadIsFull ? 0 : shareOf(upkeepMs - upkeepOf(stage), wallMs);
      return Math.min(Math.max(saved, least), room, fraction * threadShare + upkeep + 1 - busyShare);
    };
    const [ifHalved, ifFree] = [gain(part.halvedMs, 0.5), gain(part.freeMs, 1)];
    const onPath = { computing: shareOf(part.computingMs, wholeMs), waiting: shareOf(part.waitingMs, wholeMs) };
    const { computing, waiting } = threadDecides
      ? { computing: threadShare, waiting: Math.min(onPath.waiting, 1 - busyShare) }
      : onPath;
    return { computing, waiting, share: computing + waiting, ifHalved, ifFree };
  };

  const stages = loaded.map((each) => ({ ...each, ...prospect(each.part, each.stage.loop, each.stage) }));
  return {
    stages: stages.sort((a, b) => worth(b) - worth(a) || b.share - a.share),
    outside: prospect(path?.outside ?? allSaved(wallMs - measuredMs), loop?.outside),
  };
}

/** Each stage's part of the critical path, or its self time, with the time in a hidden queue given to its cause. */
export function claimsOf(figures: Figures, path: PathFigures | undefined): Claim[] {
  const claims = figures.stages
    .map((stage, index) => ({ stage, part: path?.stages[index] ?? allSaved(stage.selfMs) }))
    .filter(({ stage }) => stage.peakCalls > 0);
  return reassignQueueing(claims, figures, path?.criticalPath.of !== 'call' && !setsOwnPace(figures, path));
}

/** One figure to rank by, on the scale of `ifHalved`. Halving counts most, because few stages can be made free. */
export function worth({ ifHalved, ifFree }: Prospect): number {
  return (2 * ifHalved + ifFree / 2) / 3;
}

/** Whether many of the stage's calls began just as another of them ended. */
export function runsBackToBack({ calls, loop }: StageFigures): boolean {
  if (loop === undefined || loop.waits <= 0) return false;
  const waitsWithinCalls = Math.max(0, loop.waits - calls);
  return loop.backToBackWaits - waitsWithinCalls >= Math.min(calls, loop.waits) * BACK_TO_BACK_SHARE;
}

/**
 * A path through a hidden queue follows one caller, and misses what a faster stage would save the others. The nearer
 * the stage is to being always busy, the more its gain is that of the utilisation law.
 */
function byUtilisation(part: PathPart, load: number, wallMs: number): PathPart {
  const weight = Math.max(0, (load - HIGH_DEMAND) / (1 - HIGH_DEMAND));
  const criticalMs = part.computingMs + part.waitingMs;
  const towards = (ms: number, target: number, share: number): number => ms + Math.max(0, target - ms) * share;
  // A stage that is twice as fast is no longer always busy, so the law holds for only half of the way.
  return {
    ...part,
    halvedMs: towards(criticalMs / 2, (load * wallMs) / 2, weight / 2),
    freeMs: towards(criticalMs, load * wallMs, weight),
  };
}

/** The part of a stage's thread time that a busier thread would not need. */
function upkeepOf(stage: StageFigures | undefined): number {
  const { threadMs = 0, waitMs = 0 } = stage?.loop ?? {};
  return waitMs > threadMs ? threadMs * UPKEEP_SHARE : 0;
}

function setsOwnPace({ loop }: Figures, path: PathFigures | undefined): boolean {
  return path?.criticalPath.of !== 'call' && loop?.runWasFed !== true && loop?.outside.keepsPace !== true;
}

function allSaved(ms: number): PathPart {
  return { computingMs: 0, waitingMs: ms, halvedMs: ms / 2, freeMs: ms };
}

/** The waits that were measured are the better guide, unless they include a queue in a server, or a full thread hides their ends. */
function loadOf({ stage, part, sharesQueue }: Claim, wallMs: number, threadIsFull: boolean): number {
  const { loop, stream, selfMs, peakCalls } = stage;
  if (loop === undefined) return shareOf(selfMs, wallMs);
  const busyMs = loop.threadMs + loop.waitMs / peakCalls;
  const load = shareOf(stream ? busyMs : Math.min(busyMs, selfMs), wallMs);
  if (sharesQueue !== true && !threadIsFull) return load;
  const demand = demandOf(stage, wallMs);
  return sharesQueue === true ? Math.min(load, demand, shareOf(part.freeMs, wallMs)) : demand;
}

/**
 * Whether the most calls that a stage had at once is the most that it takes. A limit on concurrency shows as calls that
 * begin as others end, or as a first burst that is never exceeded. A stage that no one waits for limits nothing.
 */
function hasConcurrencyLimit({ stage, part }: Claim): boolean {
  const { loop, stream, peakCalls } = stage;
  if (loop?.isWaitedFor === false) return false;
  if (stream !== undefined || loop === undefined) return stream?.isSerial === true;
  // In a pipeline, the last item passes through every stage. One that the path never waited for ran in the background.
  if (!loop.callsBack && part.waitingMs === 0) return false;
  return peakCalls === 1 || peakCalls === loop.firstBurst || runsBackToBack(stage);
}
