import type { Profile, ProfileStage } from '../../profile/profile.js';

/** What one run contributes to a comparison. */
export interface RunFigures {
  /** How long the main process ran. */
  readonly wallMs: number;
  /** How long the whole command ran. Only `sinkmeter run` stores this. */
  readonly commandMs: number | undefined;
  readonly stages: ReadonlyMap<string, StageFigures>;
  /** What its profiles say about figures that are missing. */
  readonly notes: readonly string[];
}

/** One stage in one run, added up over the threads and processes that have it. */
export interface StageFigures {
  /** The items that ended, whether they failed or not. */
  readonly items: number;
  readonly failed: number;
  readonly itemsName: string;
  /** The durations of its calls, less the share spent in the stages that it calls. */
  readonly ownMs: number;
  /** Its part of the run: critical time where the profile has that, and otherwise self time. */
  readonly partMs: number;
  /** Whether another stage calls it or feeds it. */
  readonly inner: boolean;
}

/** Reduces a profile to the figures that are compared. */
export function figuresOf(profile: Profile): RunFigures {
  const sections = [profile, ...(profile.others ?? []).map((other) => other.profile)];
  const stages = new Map<string, StageFigures>();
  for (const section of sections) {
    const arrows = [...section.edges, ...section.links];
    const inner = new Set(arrows.flatMap(({ from, to }) => (from === to ? [] : [to])));
    for (const stage of section.stages) {
      // A name that comes from a file name has its accents decomposed on macOS, and composed elsewhere.
      const name = stage.name.normalize();
      const earlier = stages.get(name);
      stages.set(name, {
        items: (earlier?.items ?? 0) + stage.items + stage.failed,
        failed: (earlier?.failed ?? 0) + stage.failed,
        itemsName: stage.itemsName,
        ownMs: (earlier?.ownMs ?? 0) + ownMsOf(stage),
        partMs: (earlier?.partMs ?? 0) + (stage.criticalMs ?? stage.selfMs),
        inner: earlier?.inner ?? inner.has(stage.name),
      });
    }
  }
  const { wallMs, commandMs } = profile;
  return { wallMs, commandMs, stages, notes: sections.flatMap(({ notes = [] }) => notes) };
}

/** Self time counts a moment once however many calls share it, so it would make concurrent calls look too cheap. */
function ownMsOf({ latency, selfMs, totalMs, stream }: ProfileStage): number {
  // A monitor's latency includes the time that an element is held back, which is downstream's doing.
  if (latency.count === 0 || stream !== undefined) return selfMs;
  return totalMs > 0 ? (latency.sumMs * selfMs) / totalMs : latency.sumMs;
}
