import { isAbsolute, relative } from 'node:path';
import type { Hotspot, Sampling } from '../profile.js';
import { largestOf, type Ledger, type Place, Time, TOP_LEVEL } from './ledger.js';

/** The most hotspots in a profile. */
export const MAX_HOTSPOTS = 50;

/** Sources are read only for so many spenders, and only for those with this share of the time. */
const MAX_PLACED = 100;
const LEAST_PLACED_SHARE = 0.002;
/** A line's waits are one at a time if fewer than this share of them overlap. */
const OVERLAPPING_SHARE = 0.2;

/** The hotspots of a profile, and what goes with them. */
export interface Findings {
  readonly hotspots: Hotspot[];
  readonly sampling: Sampling;
  /** For each stage, the line with the most of its time, and how much that is. */
  readonly topOfStage: ReadonlyMap<string, { readonly hotspot: Hotspot; readonly ms: number }>;
}

interface Line {
  place: Place;
  readonly time: Time;
}

/** Adds up what was charged by line, and gives the lines with the most time. Paths are made relative to `folder`. */
export function toHotspots(ledger: Ledger, samples: number, folder: string): Findings {
  const totalMs = [...ledger.values()].reduce((sum, time) => sum + time.totalMs, 0);
  const { computingMs: noLineComputingMs, waitingMs: noLineWaitingMs } = ledger.of(undefined);
  const ranked = linesOf(ledger, totalMs)
    .filter(({ time }) => time.totalMs > 0)
    .sort((a, b) => b.time.totalMs - a.time.totalMs)
    .slice(0, MAX_HOTSPOTS);
  const topOfStage = new Map<string, { hotspot: Hotspot; ms: number }>();
  const hotspots = ranked.map((line) => {
    const hotspot = toHotspot(line, folder);
    for (const [stage, ms] of line.time.byStage) {
      if (stage !== undefined && ms > (topOfStage.get(stage)?.ms ?? 0)) topOfStage.set(stage, { hotspot, ms });
    }
    return hotspot;
  });
  return { hotspots, sampling: { samples, totalMs, noLineComputingMs, noLineWaitingMs }, topOfStage };
}

function linesOf(ledger: Ledger, totalMs: number): Line[] {
  const lines = new Map<string, Line>();
  let placed = 0;
  const exactFirst = [...ledger].sort(
    ([a, first], [b, second]) => Number(b?.isExact ?? 0) - Number(a?.isExact ?? 0) || second.totalMs - first.totalMs,
  );
  for (const [spender, time] of exactFirst) {
    if (spender === undefined) continue;
    if (!spender.isExact && (time.totalMs < totalMs * LEAST_PLACED_SHARE || ++placed > MAX_PLACED)) continue;
    const place = spender.place();
    if (shareOut(time, linesWaitingIn(place, lines.values()))) continue;
    const key = [place.source.path, place.line, place.lastLine].join(':');
    const line = lines.get(key) ?? { place, time: new Time() };
    lines.set(key, line);
    line.time.add(time);
    // The time of a library's function that V8 inlined was sampled as the program's own.
    const inlinedMs = place.library === undefined ? 0 : (time.byLibrary.get(undefined) ?? 0);
    const { byLibrary } = line.time;
    if (inlinedMs > 0) {
      byLibrary.set(place.library, (byLibrary.get(place.library) ?? 0) + inlinedMs);
      byLibrary.set(undefined, (byLibrary.get(undefined) ?? 0) - inlinedMs);
    }
  }
  return [...lines.values()];
}

/** The lines that were seen to wait for a library are the likeliest to have made a call of it that has no clear line. */
function linesWaitingIn({ source, line, lastLine, library, mayBeIn }: Place, lines: Iterable<Line>): Line[] {
  // A module of Node is called by what the file imports, and a package often through an instance.
  if (mayBeIn === undefined || library === undefined || (library.startsWith('node:') && line === lastLine)) return [];
  const isInside = (place: Place): boolean =>
    place.source === source && place.line >= mayBeIn[0] && place.line <= mayBeIn[1];
  return [...lines].filter(({ place, time }) => isInside(place) && time.waits > 0 && time.byLibrary.has(library));
}

/** Shares a time out among lines by how often they waited. Says whether there were any. */
function shareOut(time: Time, lines: readonly Line[]): boolean {
  const waits = lines.reduce((sum, line) => sum + line.time.waits, 0);
  for (const line of lines) line.time.add(time, line.time.waits / waits);
  return lines.length > 0;
}

function toHotspot({ place, time }: Line, folder: string): Hotspot {
  const { source, line, lastLine } = place;
  const [stage, library] = [largestOf(time.byStage), largestOf(time.byLibrary)];
  const waits = Math.round(time.waits);
  const oneAtATime = waits > 1 && time.overlapping < time.waits * OVERLAPPING_SHARE;
  return {
    function: nameOf(place),
    file: isAbsolute(source.path) ? relative(folder, source.path) : source.path,
    line: line + 1,
    ...(lastLine > line && { lastLine: lastLine + 1 }),
    ...(stage !== undefined && { stage }),
    computingMs: time.computingMs,
    waitingMs: time.waitingMs,
    waits,
    ...(oneAtATime && { oneAtATime }),
    ...(library !== undefined && { library }),
  };
}

/** A callback with no name of its own is known by the function that it is written in. */
function nameOf({ source, line, name }: Place): string {
  if (name !== '') return name;
  const innermost = source.functionAround(line);
  for (let around = innermost; around !== undefined; around = around.parent) if (around.name !== '') return around.name;
  return innermost !== undefined && innermost.parent === undefined ? TOP_LEVEL : '(anonymous)';
}
