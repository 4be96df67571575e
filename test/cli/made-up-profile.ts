import type { Profile, ProfileStage } from 'sinkmeter/profile';

/** A stage whose calls run one after another, each for the same time. */
export function stageOf(name: string, items: number, msEach: number, more: Partial<ProfileStage> = {}): ProfileStage {
  const sumMs = items * msEach;
  const each = { meanMs: msEach, minMs: msEach, maxMs: msEach, p50Ms: msEach, p90Ms: msEach, p99Ms: msEach };
  return {
    name,
    calls: items,
    selfMs: sumMs,
    totalMs: sumMs,
    items,
    itemsName: 'items',
    failed: 0,
    ratePerSecond: 1,
    latency: { count: items, sumMs, ...each, p999Ms: msEach },
    histogram: [[msEach, items]],
    timeline: [items],
    ...more,
  };
}

/** A run of these stages one after another, and some time outside them. */
export function profileOf(stages: ProfileStage[], outsideMs = 0, more: Partial<Profile> = {}): Profile {
  const measuredMs = stages.reduce((sum, { selfMs }) => sum + selfMs, 0);
  const wallMs = measuredMs + outsideMs;
  const verdict = { kind: 'even', text: 'No stage stands out.' } as const;
  return { version: 1, wallMs, measuredMs, verdict, slotMs: wallMs, stages, edges: [], links: [], ...more };
}
