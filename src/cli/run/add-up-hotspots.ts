import { MAX_HOTSPOTS } from '../../profile/hotspots/to-hotspots.js';
import type { Hotspot, Profile, Sampling } from '../../profile/profile.js';

const totalOf = ({ computingMs, waitingMs }: Hotspot): number => computingMs + waitingMs;

/** Adds up the hotspots of a pool's members by line. A share is then of all the members' time together. */
export function addUpHotspots(profiles: readonly Profile[]): Pick<Profile, 'hotspots' | 'sampling'> {
  const samplings = profiles.flatMap(({ sampling }) => sampling ?? []);
  if (samplings.length === 0) return {};
  const lines = new Map<string, Hotspot>();
  // The member with the most time on a line gives it its stage and its library.
  for (const hotspot of mostTimeFirst(profiles.flatMap(({ hotspots = [] }) => hotspots))) {
    const key = JSON.stringify([hotspot.file, hotspot.line, hotspot.lastLine]);
    const sum = lines.get(key);
    lines.set(key, sum === undefined ? hotspot : add(sum, hotspot));
  }
  const sumOf = (figure: keyof Sampling): number => samplings.reduce((sum, each) => sum + each[figure], 0);
  return {
    hotspots: mostTimeFirst([...lines.values()]).slice(0, MAX_HOTSPOTS),
    sampling: {
      samples: sumOf('samples'),
      totalMs: sumOf('totalMs'),
      noLineComputingMs: sumOf('noLineComputingMs'),
      noLineWaitingMs: sumOf('noLineWaitingMs'),
    },
  };
}

function add({ oneAtATime, ...first }: Hotspot, second: Hotspot): Hotspot {
  return {
    ...first,
    computingMs: first.computingMs + second.computingMs,
    waitingMs: first.waitingMs + second.waitingMs,
    waits: first.waits + second.waits,
    ...(oneAtATime === true && (second.oneAtATime === true || second.waits <= 1) && { oneAtATime }),
  };
}

function mostTimeFirst(hotspots: Hotspot[]): Hotspot[] {
  return hotspots.sort((a, b) => totalOf(b) - totalOf(a));
}
