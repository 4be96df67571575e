import type { Verdict } from '../profile.js';
import type { StageRecord } from '../recording/stage-record.js';
import { placeOf } from '../report/segment-place.js';

/** A stretch of a stream between two monitors, or between one and the stream's end, and the wall time that it took. */
export interface Segment {
  readonly after?: StageRecord;
  readonly before?: StageRecord;
  readonly ms: number;
}

/** Slowest first. A segment is at work while the monitor behind it has room, unless it waits for the one in front. */
export function segmentsOf(records: readonly StageRecord[]): Segment[] {
  const feeding = new Set(records.flatMap(({ feeders }) => [...feeders]));
  const wantedMs = ({ stream }: StageRecord): number => stream?.wantedMs ?? 0;
  const segments = records.flatMap((monitor): Segment[] => {
    if (monitor.stream === undefined) return [];
    const { openMs, unwantedMs } = monitor.stream;
    const [after] = [...monitor.feeders].sort((a, b) => wantedMs(b) - wantedMs(a));
    const inFront = after ? { after, before: monitor, ms: openMs - wantedMs(after) } : { before: monitor, ms: openMs };
    return feeding.has(monitor) ? [inFront] : [inFront, { after: monitor, ms: unwantedMs }];
  });
  return segments.sort((a, b) => b.ms - a.ms);
}

/** The stages in whose calls a monitored stream runs. The stream's unmeasured steps count as their own code. */
export function streamRunners(records: readonly StageRecord[]): Set<StageRecord> {
  return new Set(records.flatMap(({ stream, callers }) => (stream ? [...callers.keys()] : [])));
}

export function placeOfSegment({ after, before }: Segment): string {
  return placeOf(after?.name, before?.name);
}

/** The fields of a verdict that say where a segment is. */
export function endsOf({ after, before }: Segment): Pick<Verdict, 'after' | 'before'> {
  return { ...(after && { after: after.name }), ...(before && { before: before.name }) };
}
