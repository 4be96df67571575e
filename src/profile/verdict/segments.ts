import { shareOf } from '../report/format-figures.js';
import { placeOf } from '../report/segment-place.js';
import { BY_SELF_TIME } from '../tuning.js';
import type { Figures, StageFigures } from './figures.js';
import type { Prospect } from './prospects.js';

/** A stretch of a stream between two monitors, or between one and the stream's end. */
export interface Segment {
  readonly ends: { readonly after?: string; readonly before?: string };
  /** The wall time that it took, going by back-pressure. */
  readonly ms: number;
  /** How long its code held the thread. */
  readonly computingMs: number;
}

/** Slowest first. A segment is at work while the monitor behind it has room, unless it waits for the one in front. */
export function segmentsOf({ stages, wallMs, loop }: Figures): Segment[] {
  const monitors = stages.flatMap(({ name, activeMs, stream }) => (stream ? [{ name, activeMs, ...stream }] : []));
  // Where flows take turns and fill the run, a source that only waits for its turn looks slow. Only thread time can tell.
  const busyMs = monitors.reduce((sum, { activeMs }) => sum + activeMs, 0);
  if (loop === undefined && Math.abs(busyMs - wallMs) <= wallMs * BY_SELF_TIME.leastGain) return [];

  const feeding = new Set(monitors.flatMap(({ feeders }) => feeders));
  const segments = monitors.flatMap((monitor): Segment[] => {
    const [after] = monitors
      .filter(({ name }) => monitor.feeders.includes(name))
      .sort((a, b) => b.wantedMs - a.wantedMs);
    const inFront = {
      ends: { ...(after && { after: after.name }), before: monitor.name },
      ms: monitor.openMs - (after?.wantedMs ?? 0),
      computingMs: monitor.upstreamComputingMs + (after?.downstreamComputingMs ?? 0),
    };
    const behind = {
      ends: { after: monitor.name },
      ms: monitor.unwantedMs,
      computingMs: monitor.downstreamComputingMs,
    };
    return feeding.has(monitor.name) ? [inFront] : [inFront, behind];
  });
  return segments.sort((a, b) => b.ms - a.ms);
}

/** Whether a monitored stream runs in this stage's calls. The stream's unmeasured steps then count as its own code. */
export function runsStream({ name }: StageFigures, { stages }: Figures): boolean {
  return stages.some(({ stream, callers }) => stream !== undefined && callers.includes(name));
}

/** The segment in which most of the unmeasured time lies, if there is one, and what speeding it up would bring. */
export function slowSegment(figures: Figures, unmeasured: Prospect): (Segment & Prospect) | undefined {
  const { wallMs } = figures;
  const computes = unmeasured.computing >= unmeasured.waiting;
  const msOf = ({ ms, computingMs }: Segment): number => (computes ? computingMs : ms);
  const [segment, next] = segmentsOf(figures).sort((a, b) => msOf(b) - msOf(a));
  if (segment === undefined || unmeasured.share <= 0.5 || msOf(segment) <= (wallMs * unmeasured.share) / 2)
    return undefined;
  // The prospect is that of all unmeasured code. Other segments add to its computing, and go on beside its waits.
  const part = computes ? shareOf(segment.computingMs, unmeasured.computing * wallMs) : 1;
  const most = !computes && next !== undefined ? 1 - shareOf(Math.max(0, next.ms), wallMs) : 1;
  const [ifHalved, ifFree] = [Math.min(unmeasured.ifHalved * part, most), Math.min(unmeasured.ifFree * part, most)];
  return { ...segment, ...unmeasured, share: unmeasured.share * part, ifHalved, ifFree };
}

export function placeOfSegment({ ends }: Segment): string {
  return placeOf(ends.after, ends.before);
}
