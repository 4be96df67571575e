import type { Verdict } from '../profile.js';
import type { Recording } from '../recording/recorder.js';
import type { StageRecord } from '../recording/stage-record.js';
import { formatShare, shareOf } from '../report/format-figures.js';
import { placeOf } from '../report/segment-place.js';
import { gainClause } from './gain-clause.js';
import { CLEAR_LEAD } from './leading-stages.js';

/** Flows whose busy times add up to the wall time, give or take this share, ran in turn and left no time over. */
const TOLERANCE = 0.1;

/** A stretch of a stream between two monitors, or between one and the stream's end, and the wall time that it took. */
interface Segment {
  readonly after?: StageRecord;
  readonly before?: StageRecord;
  readonly ms: number;
}

/** Names a stretch of a stream that no stage measures, if it takes most of the time and no stage accounts for that. */
export function segmentVerdict(recording: Recording): Verdict | undefined {
  const { wallMs, measuredMs, records } = recording;
  const [segment] = segmentsOf(recording);
  if (segment === undefined || segment.ms <= wallMs / 2) return undefined;
  // A stage that runs the stream waits all that time too, and explains none of it.
  const runners = new Set(records.flatMap(({ stream, callers }) => (stream ? [...callers.keys()] : [])));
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
    text: `The slow segment is ${placeOf(segment.after?.name, segment.before?.name)}: it takes ${share} of the wall time, and ${gain}.`,
    ...(segment.after && { after: segment.after.name }),
    ...(segment.before && { before: segment.before.name }),
  };
}

/** The segment next to a flow that takes about as long as the flow does, if there is one. */
export function segmentRival(recording: Recording, flow: StageRecord): { name: string; ms: number } | undefined {
  const segment = segmentsOf(recording).find(({ after, before }) => after === flow || before === flow);
  if (segment === undefined || segment.ms * CLEAR_LEAD <= flow.self.coveredMs) return undefined;
  return { name: `the segment ${placeOf(segment.after?.name, segment.before?.name)}`, ms: segment.ms };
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

/** Slowest first. A segment is at work while the monitor behind it has room, unless it waits for the one in front. */
function segmentsOf({ wallMs, records }: Recording): Segment[] {
  const monitors = records.filter(({ stream }) => stream !== undefined);
  // Where flows take turns on the one thread, a source that is only waiting for its turn looks slow.
  const busyMs = monitors.reduce((sum, { active }) => sum + active.coveredMs, 0);
  if (Math.abs(busyMs - wallMs) <= wallMs * TOLERANCE) return [];
  const feeding = new Set(monitors.flatMap(({ stream }) => [...stream!.feeders]));
  const segments = monitors.flatMap((monitor): Segment[] => {
    const { feeders, openMs, unwantedMs } = monitor.stream!;
    const [after] = [...feeders].sort((a, b) => b.stream!.wantedMs - a.stream!.wantedMs);
    const inFront = after
      ? { after, before: monitor, ms: openMs - after.stream!.wantedMs }
      : { before: monitor, ms: openMs };
    return feeding.has(monitor) ? [inFront] : [inFront, { after: monitor, ms: unwantedMs }];
  });
  return segments.sort((a, b) => b.ms - a.ms);
}
