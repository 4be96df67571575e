// Without a critical path, the first witness is self time. These are the things that self times alone can show.
import { formatShare, shareOf } from '../report/format-figures.js';
import { ALWAYS_BUSY, BY_SELF_TIME, QUEUED_RATIO } from '../tuning.js';
import type { Figures, StageFigures } from './figures.js';
import type { Prospect, StageProspect } from './prospects.js';
import { placeOfSegment, runsStream, segmentsOf } from './segments.js';

const { lead } = BY_SELF_TIME;

/** The time of a stream's slowest segment, unless a stage, or the methods between them, account for that time. */
export function unexplainedSegment(figures: Figures): Prospect | undefined {
  const ms = segmentsOf(figures)[0]?.ms ?? 0;
  // A stage that runs the stream waits all that time too, and explains none of it.
  const stages = figures.stages.filter((stage) => !runsStream(stage, figures));
  const methodsMs = stages.reduce((sum, { selfMs, stream }) => sum + (stream ? 0 : selfMs), 0);
  const explainedMs = Math.max(Math.min(methodsMs, figures.measuredMs), ...stages.map(({ selfMs }) => selfMs));
  if (explainedMs * lead > ms) return undefined;
  const share = shareOf(ms, figures.wallMs);
  return { computing: 0, waiting: share, share, ifHalved: share / 2, ifFree: share };
}

/** Under steady concurrent load every stage always has a call in progress. Then the one with the longest calls leads. */
export function longestOfOverlapping(tied: readonly StageProspect[], measuredMs: number): StageProspect | undefined {
  if (tied.some(({ stage }) => stage.selfMs * lead < measuredMs * ALWAYS_BUSY)) return undefined;
  const outlasts = (one: StageFigures, other: StageFigures): boolean =>
    one.summedOwnMs >= other.summedOwnMs * QUEUED_RATIO &&
    one.summedOwnMs * other.calls >= other.summedOwnMs * one.calls * QUEUED_RATIO;
  return tied.find((one) => tied.every((other) => other === one || outlasts(one.stage, other.stage)));
}

/** Says why a flow that leads by self time cannot be named, if an unmeasured step of its stream may be slower. */
export function doubtAboutFlow(figures: Figures, { name, selfMs, stream }: StageFigures): string | undefined {
  if (stream === undefined) return undefined;
  const { wallMs, measuredMs, stages } = figures;
  const share = (ms: number): string => formatShare(shareOf(ms, wallMs));
  const beside = segmentsOf(figures).find(({ ends }) => ends.after === name || ends.before === name);
  if (beside !== undefined && beside.ms * lead > selfMs) {
    return `No stage stands out: ${name} takes ${share(selfMs)} and the segment ${placeOfSegment(beside)} takes ${share(beside.ms)} of the wall time.`;
  }
  // A slower step that takes its whole backlog into a buffer holds nothing back, and shows only after the monitors end.
  const tailMs = wallMs - Math.max(measuredMs, ...stages.map((stage) => stage.stream?.endedAt ?? 0));
  if ((wallMs - tailMs) * lead >= wallMs) return undefined;
  return (
    `No stage is named: ${name} takes ${share(selfMs)} of the wall time, but ${share(tailMs)} came after the last ` +
    'monitor ended, where a slower step may have been emptying its buffer.'
  );
}
