import type { CriticalPath, Profile, ProfileStage } from '../profile.js';
import { formatShare, hasSelfTime, shareOf } from './format-figures.js';

/** The name of the row for work and waits that no stage measures. */
export const OUTSIDE_ALL_STAGES = '(outside all stages)';

/** A part of the critical path. The shares are of the whole path, from 0 to 1. */
export interface CriticalShares {
  readonly computing: number;
  readonly waiting: number;
  readonly share: number;
}

/** A stage's part of the critical path. One that only counts items, or is handed its durations, has none. */
export function criticalShares({ totalMs }: CriticalPath, stage: ProfileStage): CriticalShares | undefined {
  const { criticalMs = 0, criticalComputingMs = 0, criticalWaitingMs = 0 } = stage;
  if (criticalMs === 0 && !hasSelfTime(stage)) return undefined;
  return { ...sharesOf(criticalComputingMs, criticalWaitingMs, totalMs), share: shareOf(criticalMs, totalMs) };
}

/** The parts of the critical path that belong to no stage. With those of the stages, they make up the whole. */
export function sharesOutsideStages(path: CriticalPath): (CriticalShares & { readonly name: string })[] {
  return [
    { name: OUTSIDE_ALL_STAGES, ...sharesOf(path.outsideComputingMs, path.outsideWaitingMs, path.totalMs) },
    { name: '(garbage collection)', ...sharesOf(path.gcMs, 0, path.totalMs) },
  ];
}

/** The time by which a stage is ranked and coloured: its critical time, or its self time where there is no path. */
export function rankingTime({ criticalPath, wallMs }: Profile, stage: ProfileStage): { ms: number; share: number } {
  const [ms, wholeMs] = criticalPath ? [stage.criticalMs ?? 0, criticalPath.totalMs] : [stage.selfMs, wallMs];
  return { ms, share: shareOf(ms, wholeMs) };
}

/** The two parts as whole percentages that add up to the rounded share, which rounding each by itself may not. */
export function formatParts({ computing, waiting, share }: CriticalShares): [computing: string, waiting: string] {
  const smaller = Math.min(computing, waiting);
  const rest = (Math.round(share * 100) - Math.round(smaller * 100)) / 100;
  const larger = formatShare(rest > 0 ? rest : Math.max(computing, waiting));
  return computing > waiting ? [larger, formatShare(smaller)] : [formatShare(smaller), larger];
}

function sharesOf(computingMs: number, waitingMs: number, totalMs: number): CriticalShares {
  return {
    computing: shareOf(computingMs, totalMs),
    waiting: shareOf(waitingMs, totalMs),
    share: shareOf(computingMs + waitingMs, totalMs),
  };
}
