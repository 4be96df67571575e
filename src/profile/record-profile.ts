import type { Tracer } from '../core/recording/tracer.js';
import type { StageTable } from '../core/stages/stage-table.js';
import type { Timeline } from '../platform/timeline.js';
import type { Profile } from './profile.js';
import { attachTracer } from './recording/attach-tracer.js';
import { type EventLoop, openEventLoop } from './recording/path/event-loop.js';
import { Recorder } from './recording/recorder.js';
import { StageTrace } from './recording/stage-trace.js';
import { asyncHooksRun } from './recording/stored-contexts.js';
import { toProfile } from './to-profile.js';

/** A profile that is being recorded, as the package's own code sees it. */
export interface RunningProfile {
  /** Gives the profile so far, and goes on recording. After `stop`, it gives the final profile. */
  readonly read: () => Profile;
  /** Stops recording and gives the profile. A further call gives the same one. */
  readonly stop: () => Profile;
  /** Runs code whose time no stage is to be charged for. */
  readonly outside: <T>(work: () => T) => T;
}

/**
 * Starts one profile of the stages of one or more registries, by the first one's clock.
 *
 * @param afterCall runs after each call, count or duration has been recorded. It may read or stop the profile.
 * @param loop stands in for Node's event loop, with times by the registry's clock.
 */
export function recordProfile(
  registries: StageTable | readonly [StageTable, ...StageTable[]],
  afterCall?: () => void,
  loop?: EventLoop,
): RunningProfile {
  const tables = 'timeline' in registries ? ([registries] as const) : registries;
  const { timeline } = tables[0];
  const canFollowLoop = runsInRealTime(timeline) && asyncHooksRun();
  const recorder = new Recorder(timeline, loop ?? (canFollowLoop ? openEventLoop() : undefined), afterCall);
  const tracer: Tracer = { follow: (source) => new StageTrace(recorder, source) };
  const detachers = tables.map((each) => attachTracer(each, tracer));
  const outside = <T>(work: () => T): T => recorder.contexts.run(undefined, work);
  let final: Profile | undefined;
  return {
    read: () => final ?? outside(() => toProfile(recorder.read())),
    stop(): Profile {
      if (final !== undefined) return final;
      for (const detach of detachers) detach();
      return (final = toProfile(recorder.stop()));
    },
    outside,
  };
}

/** The fake timers of Jest, Vitest and Sinon drive the default clock, and leave their own on what they replace. */
function runsInRealTime(timeline: Timeline): boolean {
  return timeline.givenClock === undefined && !('clock' in process.hrtime);
}
