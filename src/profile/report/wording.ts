import type { CriticalPath, OtherProfile, Profile } from '../profile.js';
import { formatCount } from './format-figures.js';
import { foundLines } from './hotspot-wording.js';

/** What an empty profile advises. */
export const WHAT_TO_ADD =
  'Put @Throughput or @Latency on a method, or a monitor in a stream, and run it while the profile records.';

/** Stands in for the report of a main thread that left all measured work to others. */
export const IDLE_MAIN_THREAD = 'The main thread measured nothing.';

/** Explains the column of concurrency. */
export const AT_ONCE = 'At once is the mean and the peak number of calls in progress.';

const KINDS = { process: ['Process', 'processes'], worker: ['Worker thread', 'worker threads'] } as const;

/** Says what a critical share is a share of. */
export function criticalShareGuide({ of }: CriticalPath): string {
  const whole = of === 'run' ? 'when the run ended' : 'how long each outermost call took';
  return `The critical share is a stage's part of the work and waits that decided ${whole}.`;
}

/** The heading of another thread's or process's part of a report. */
export function headingOf({ kind, name, count }: OtherProfile): string {
  const [one, many] = KINDS[kind];
  return count === 1 ? `${one}: ${name}` : `${formatCount(count)} ${many}, added up: ${name}`;
}

/** Whether all that was measured is in the profile's `others`. */
export function onlyOthersMeasured(profile: Profile): boolean {
  const { stages, others = [] } = profile;
  return stages.length === 0 && !foundLines(profile) && others.length > 0;
}

/** Sentences about what the figures lack. */
export function notesOf(profile: Profile): readonly string[] {
  return profile.notes ?? [];
}

/**
 * Whether to call `measuredMs` time with a call in progress. That call may only have waited for a thread that was busy
 * outside all stages, which a critical path shows. A profile with none keeps the words of the first release.
 */
export function countsWaitingCalls({ criticalPath }: Profile): boolean {
  return criticalPath !== undefined;
}
