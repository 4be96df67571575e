import type { Verdict } from '../profile.js';
import type { StageRecord } from '../recording/stage-record.js';
import { placeOf } from '../report/segment-place.js';

/** A stretch of a stream between two monitors, or between one and the stream's end. */
export interface Segment {
  readonly after?: StageRecord;
  readonly before?: StageRecord;
  /** The wall time that it took, going by back-pressure. */
  readonly ms: number;
  /** How long its code held the thread. */
  readonly computingMs: number;
}

/** Slowest first. A segment is at work while the monitor behind it has room, unless it waits for the one in front. */
export function segmentsOf(records: readonly StageRecord[]): Segment[] {
  const feeding = new Set(records.flatMap(({ feeders }) => [...feeders]));
  const wantedMs = ({ stream }: StageRecord): number => stream?.wantedMs ?? 0;
  const segments = records.flatMap((monitor): Segment[] => {
    if (monitor.stream === undefined) return [];
    const { openMs, unwantedMs, upstream, downstream } = monitor.stream;
    const [after] = [...monitor.feeders].sort((a, b) => wantedMs(b) - wantedMs(a));
    const inFront = {
      ...(after && { after }),
      before: monitor,
      ms: openMs - (after ? wantedMs(after) : 0),
      computingMs: upstream.computingMs + (after?.stream?.downstream.computingMs ?? 0),
    };
    const behind = { after: monitor, ms: unwantedMs, computingMs: downstream.computingMs };
    return feeding.has(monitor) ? [inFront] : [inFront, behind];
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
