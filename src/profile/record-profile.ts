import type { Tracer } from '../core/recording/tracer.js';
import type { StageTable } from '../core/stages/stage-table.js';
import type { Timeline } from '../platform/timeline.js';
import { addHotspots } from './hotspots/add-hotspots.js';
import { type HotspotSettings, startHotspots } from './hotspots/hotspot-recorder.js';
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
  /** Makes the hotspots that `read` gives final. Until then they lag by up to a slice of the sampler's. */
  readonly stopSampling: () => void;
}

/**
 * Starts one profile of the stages of one or more registries, by the first one's clock.
 *
 * @param afterCall runs after each call, count or duration has been recorded. It may read or stop the profile.
 * @param loop stands in for Node's event loop, with times by the registry's clock.
 * @param hotspotSettings turns hotspots on. They go by real time.
 */
export function recordProfile(
  registries: StageTable | readonly [StageTable, ...StageTable[]],
  afterCall?: () => void,
  loop?: EventLoop,
  hotspotSettings?: HotspotSettings,
): RunningProfile {
  const tables = 'timeline' in registries ? ([registries] as const) : registries;
  const { timeline } = tables[0];
  const canFollowLoop = runsInRealTime(timeline) && asyncHooksRun();
  const started = hotspotSettings && startHotspots(hotspotSettings);
  const hotspots = typeof started === 'string' ? undefined : started;
  const afterWork =
    hotspots &&
    ((): void => {
      hotspots.afterCall();
      afterCall?.();
    });
  const followed = loop ?? (canFollowLoop ? openEventLoop() : undefined);
  const recorder = new Recorder(timeline, followed, afterWork ?? afterCall);
  hotspots?.follow(recorder);
  const withHotspots = (profile: Profile): Profile => {
    if (typeof started === 'string') return { ...profile, notes: [...(profile.notes ?? []), started] };
    return started === undefined ? profile : addHotspots(profile, started.read());
  };
  const tracer: Tracer = { follow: (source) => new StageTrace(recorder, source) };
  const detachers = tables.map((each) => attachTracer(each, tracer));
  const outside = <T>(work: () => T): T => recorder.contexts.run(undefined, work);
  let final: Profile | undefined;
  return {
    read: () => final ?? outside(() => withHotspots(toProfile(recorder.read()))),
    stop(): Profile {
      if (final !== undefined) return final;
      for (const detach of detachers) detach();
      const profile = toProfile(recorder.stop());
      hotspots?.stop();
      return (final = withHotspots(profile));
    },
    outside,
    stopSampling: () => {
      outside(() => hotspots?.stop());
    },
  };
}

/** The fake timers of Jest, Vitest and Sinon drive the default clock, and leave their own on what they replace. */
function runsInRealTime(timeline: Timeline): boolean {
  return timeline.givenClock === undefined && !('clock' in process.hrtime);
}
