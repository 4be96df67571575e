// The second witness. The utilisation law needs no view of queues: a stage is in use for its calls times its service
// time, divided among the calls that it takes at once.
import { shareOf } from '../report/format-figures.js';
import { HIDDEN_QUEUE, QUEUED_RATIO } from '../tuning.js';
import type { StageFigures } from './figures.js';

/** The time that a stage's calls would have taken with no queue, going by the own time of the fastest. */
export function workMs({ endedCalls, fastestOwnMs, summedOwnMs }: StageFigures): number {
  return endedCalls === 0 ? summedOwnMs : Math.min(summedOwnMs, endedCalls * fastestOwnMs);
}

/** The share of the wall time for which a stage was in use. */
export function demandOf(stage: StageFigures, wallMs: number): number {
  return shareOf(Math.max(stage.loop?.threadMs ?? 0, workMs(stage) / Math.max(1, stage.peakCalls)), wallMs);
}

/** How much of a stage's time goes beyond its work. That is a queue, unless its calls simply vary. */
export function queueingShare(stage: StageFigures): number {
  return stage.summedOwnMs > 0 ? 1 - workMs(stage) / stage.summedOwnMs : 0;
}

export function neverQueues(stage: StageFigures): boolean {
  return stage.summedOwnMs <= workMs(stage) * QUEUED_RATIO;
}

/** Whether a stage's calls queue behind each other: the more are in progress when one begins, the longer it takes. */
export function queuesForItself(stage: StageFigures): boolean {
  if (stage.crowding === undefined || neverQueues(stage)) return false;
  const { slope, standardError } = stage.crowding;
  return slope >= HIDDEN_QUEUE.leastSlope && slope >= HIDDEN_QUEUE.leastT * standardError;
}

export function mostlyComputes({ loop, selfMs }: StageFigures): boolean {
  return loop !== undefined && loop.threadMs > selfMs / 2 && loop.threadMs > loop.waitMs;
}
