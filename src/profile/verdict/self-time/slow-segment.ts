import type { Verdict } from '../../profile.js';
import type { Recording } from '../../recording/recorder.js';
import type { StageRecord } from '../../recording/stage-record.js';
import { formatShare, shareOf } from '../../report/format-figures.js';
import { endsOf, placeOfSegment, type Segment, segmentsOf, streamRunners } from '../segments.js';
import { gainClause } from './gain-clause.js';
import { CLEAR_LEAD } from './leading-stages.js';

/** Flows whose busy times add up to the wall time, give or take this share, ran in turn and left no time over. */
const TOLERANCE = 0.1;

/** Names a stretch of a stream that no stage measures, if it takes most of the time and no stage accounts for that. */
export function segmentVerdict(recording: Recording): Verdict | undefined {
  const { wallMs, measuredMs, records } = recording;
  const [segment] = slowSegments(recording);
  if (segment === undefined || segment.ms <= wallMs / 2) return undefined;
  // A stage that runs the stream waits all that time too, and explains none of it.
  const runners = streamRunners(records);
  if (records.some((stage) => !runners.has(stage) && stage.self.coveredMs * CLEAR_LEAD > segment.ms)) return undefined;
  // Nor is it unexplained if methods fill it between them, as those in the body of a monitored loop do.
  const methods = records.filter((stage) => !runners.has(stage) && stage.stream === undefined);
  const methodsMs = methods.reduce((sum, { self }) => sum + self.coveredMs, 0);
  if (Math.min(methodsMs, measuredMs) * CLEAR_LEAD > segment.ms) return undefined;
  const share = formatShare(shareOf(segment.ms, wallMs));
  // Buffers hide some of a segment's work from the monitors on either side.
  const gain = gainClause(segment.ms, wallMs, 'at most about');
  return {
    kind: 'segment',
    text: `The slow segment is ${placeOfSegment(segment)}: it takes ${share} of the wall time, and ${gain}.`,
    ...endsOf(segment),
  };
}

/** The segment next to a flow that takes about as long as the flow does, if there is one. */
export function segmentRival(recording: Recording, flow: StageRecord): { name: string; ms: number } | undefined {
  const segment = slowSegments(recording).find(({ after, before }) => after === flow || before === flow);
  if (segment === undefined || segment.ms * CLEAR_LEAD <= flow.self.coveredMs) return undefined;
  return { name: `the segment ${placeOfSegment(segment)}`, ms: segment.ms };
}

/**
 * The unmeasured time after the last monitor ended, if it is enough to cast doubt on a flow. A slower step behind the
 * flow that takes its whole backlog into a buffer holds nothing back, and shows only so.
 */
export function doubtfulTailMs({ wallMs, measuredMs, records }: Recording, leader: StageRecord): number | undefined {
  if (leader.stream === undefined) return undefined;
  const endedAt = Math.max(...records.map(({ stream }) => stream?.endedAt ?? 0));
  const tailMs = Math.min(wallMs - endedAt, wallMs - measuredMs);
  return (wallMs - tailMs) * CLEAR_LEAD < wallMs ? tailMs : undefined;
}

/** Where flows take turns on the one thread, a source that is only waiting for its turn looks slow, so none counts. */
function slowSegments({ wallMs, records }: Recording): Segment[] {
  const busyMs = records.reduce((sum, { active, stream }) => sum + (stream ? active.coveredMs : 0), 0);
  return Math.abs(busyMs - wallMs) <= wallMs * TOLERANCE ? [] : segmentsOf(records);
}
