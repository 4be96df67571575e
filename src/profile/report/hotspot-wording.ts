import { formatWait } from '../../reporting/format-number.js';
import type { Hotspot, Profile, Sampling } from '../profile.js';
import { formatCount, formatShare, shareOf } from './format-figures.js';
import type { CriticalShares } from './time-shares.js';

/** The most lines that a report lists. After the first, each needs the least share. */
const MAX_LISTED = 10;
const LEAST_LISTED_SHARE = 0.01;
/** With fewer samples than this, the first line's share can be off by more than 10 points. */
const ENOUGH_SAMPLES = 100;
const ENOUGH_MS = 50;
/** Below this share, the first line is no advice. */
const STANDS_OUT_SHARE = 0.1;
/** So many waits in turn are worth batching. */
const MANY_WAITS = 20;
/** The libraries whose functions hold the thread without computing. */
const BLOCKING = new Set(['node:child_process', 'node:fs']);

/** Explains the table of hotspots. */
export const HOTSPOT_GUIDE =
  'Computing is time in which a line held the thread. Waiting is time in which the thread slept until a wait of that line ended.';

/** A row of the table of hotspots. The rows that stand for the rest of the time have no hotspot. */
export interface HotspotRow extends CriticalShares {
  /** `file:line`, or what the rest is. */
  readonly name: string;
  readonly hotspot?: Hotspot;
}

/** A hotspot as `file:line`, which terminals and editors open. */
export function placeOfHotspot({ file, line }: Hotspot): string {
  return `${file}:${String(line)}`;
}

/** Whether the hotspots go first in a report, because the stages do not show where the time is. */
export function hotspotsLead(profile: Profile): boolean {
  return foundLines(profile) && (profile.stages.length === 0 || profile.verdict.kind === 'outside');
}

/** Whether a profile's hotspots have enough time and samples to be worth a report by themselves. */
export function foundLines(profile: Profile): boolean {
  return samplingOf(profile).samples >= ENOUGH_SAMPLES && hotspotsMs(profile) >= ENOUGH_MS;
}

/** The time of all of a profile's hotspots. */
export function hotspotsMs({ hotspots = [] }: Profile): number {
  return hotspots.reduce((sum, { computingMs, waitingMs }) => sum + computingMs + waitingMs, 0);
}

/** The `file:line` that a report names as the thing to fix, if the hotspots lead and one of them stands out. */
export function leadingLine(profile: Profile): string | undefined {
  const [first] = hotspotsLead(profile) ? hotspotRows(profile) : [];
  return first !== undefined && first.share >= STANDS_OUT_SHARE ? first.name : undefined;
}

/** The top lines, and then the rest of the time. There are no rows if no line was found. */
export function hotspotRows(profile: Profile): HotspotRow[] {
  const { totalMs, noLineComputingMs, noLineWaitingMs } = samplingOf(profile);
  const row = (name: string, computingMs: number, waitingMs: number): HotspotRow => ({
    name,
    computing: shareOf(computingMs, totalMs),
    waiting: shareOf(waitingMs, totalMs),
    share: shareOf(computingMs + waitingMs, totalMs),
  });
  const rows = (profile.hotspots ?? [])
    .map((hotspot) => ({ ...row(placeOfHotspot(hotspot), hotspot.computingMs, hotspot.waitingMs), hotspot }))
    .filter(({ share }, rank) => rank === 0 || (rank < MAX_LISTED && share >= LEAST_LISTED_SHARE));
  const noLine = row('(no line of the program)', noLineComputingMs, noLineWaitingMs);
  return rows.length > 0 && noLine.share >= LEAST_LISTED_SHARE ? [...rows, noLine] : rows;
}

/** What else is known of a line, such as `pg, 5,000 waits of 2 ms, one at a time`. */
export function detailsOf(hotspot: Hotspot): string[] {
  const { library, waits, waitingMs, oneAtATime, stage, line, lastLine } = hotspot;
  // Waits that overlap share their sleeps, so only those in turn have a length.
  const length = oneAtATime === true ? ` of ${formatWait(waitingMs / waits)}` : '';
  const waited = waits > 0 && waitingMs > 0;
  return [
    lastLine !== undefined && `somewhere in lines ${String(line)} to ${String(lastLine)}`,
    library,
    waited && (waits === 1 ? '1 wait' : `${formatCount(waits)} waits${length}`),
    waited && oneAtATime === true && 'one at a time',
    stage !== undefined && `in ${stage}`,
  ].filter((detail) => typeof detail === 'string');
}

/** What to do about the first line, and how far to trust it. */
export function hotspotAdvice(profile: Profile): string {
  const [first] = hotspotRows(profile);
  const { samples } = samplingOf(profile);
  const count = `${formatCount(samples)} ${samples === 1 ? 'sample is' : 'samples are'}`;
  if (samples < ENOUGH_SAMPLES)
    return `${count} too few to tell which line takes the most time. Give the program more work.`;
  if (first?.hotspot === undefined) return 'No line of the program was seen to take time.';
  if (first.share < STANDS_OUT_SHARE) {
    return `No line stands out: the first, ${first.name}, takes ${formatShare(first.share)} of the time.`;
  }
  const decorate = hotspotsLead(profile) ? decoratorAdvice(first.hotspot) : '';
  return `${first.name} ${remedyFor(first.hotspot, first, profile)}${decorate}`;
}

function remedyFor(hotspot: Hotspot, { computing, waiting, share }: CriticalShares, profile: Profile): string {
  const { library, waits, oneAtATime, lastLine } = hotspot;
  const time = `${formatShare(share)} of the time`;
  const subject = lastLine === undefined ? '' : `(or a line up to ${String(lastLine)}) `;
  // A service's waits are in turn if its requests are.
  const inTurn = oneAtATime === true && waits >= MANY_WAITS && profile.criticalPath?.of !== 'call';
  if (library === 'node:timers' && waiting > computing) {
    return `${subject}sleeps for ${time}. Shorten the delay, or wait for the event itself.`;
  }
  if (inTurn && (waiting > computing || library !== undefined) && waiting > share / 5) {
    return `${subject}waits ${formatCount(waits)} times in turn: the N+1 pattern. Ask for many at once, or overlap the calls.`;
  }
  if (waiting > computing) {
    const what = library === undefined ? '' : ` on ${library}`;
    return `${subject}waits${what} for ${time}. Make what it waits for faster, or start it sooner.`;
  }
  if (library === undefined) return `${subject}computes for ${time}. Make it do less, or run it less often.`;
  // A line that also waits uses the asynchronous form already.
  const remedy =
    BLOCKING.has(library) && waiting <= share / 5
      ? 'Make fewer calls, or use the asynchronous form and overlap them.'
      : 'Call it less often, give it less to do, or move it to a worker thread.';
  return `${subject}holds the thread in ${library} for ${formatShare(computing)} of the time. ${remedy}`;
}

/** A tool's own functions are not the user's to decorate. */
function decoratorAdvice({ function: name, file, stage }: Hotspot): string {
  if (stage !== undefined || name.startsWith('(') || file.includes('node_modules')) return '';
  return ` To follow its rate and latency, give ${name} @Throughput() and @Latency(), or wrap it in instrument().`;
}

function samplingOf({ sampling, wallMs }: Profile): Sampling {
  return sampling ?? { samples: Infinity, totalMs: wallMs, noLineComputingMs: 0, noLineWaitingMs: 0 };
}
