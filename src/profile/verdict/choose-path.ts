import { LEAST_ARRIVALS } from '../tuning.js';
import type { Figures, PathFigures, ServedFigures } from './figures.js';

/** The critical path that a profile is judged by: that of its calls if the program is a service, or else of its run. */
export function choosePath({ loop, stages }: Figures): PathFigures | undefined {
  if (loop === undefined) return undefined;
  const { requests, ticks, intervalGoesOn, readByBystander, endedWithWork } = loop;
  // A stream that is fed by a socket holds the socket back, so it has a run to shorten.
  const hasStreams = stages.some((stage) => stage.stream ?? (stage.loop?.callsBack === true && stage.peakCalls === 1));
  const isService = ({ source, arrivals, path, otherMs }: ServedFigures, moreOtherMs: number): boolean => {
    if (path.criticalPath.totalMs <= otherMs + moreOtherMs) return false;
    if (source === 'http') return true;
    // One source is a feed, and reading it is a run, unless a listener was left waiting for more.
    const isOpenEnded = source === 'sockets' || (source === 'listener' && !endedWithWork);
    return isOpenEnded && arrivals >= LEAST_ARRIVALS && !hasStreams;
  };
  // An interval that has been cleared paced a run. One that goes on feeds a service, or is a chore beside requests.
  if (isService(requests, intervalGoesOn ? 0 : ticks.path.criticalPath.totalMs)) return requests.path;
  return intervalGoesOn && readByBystander && isService(ticks, 0) ? ticks.path : loop.run;
}
