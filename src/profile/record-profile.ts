import type { StageTable } from '../core/stages/stage-table.js';
import type { Profile } from './profile.js';
import { attachTracer } from './recording/attach-tracer.js';
import { Recorder } from './recording/recorder.js';
import { toProfile } from './to-profile.js';

/** A profile that is being recorded, as the package's own code sees it. */
export interface RunningProfile {
  /** Gives the profile so far, and goes on recording. After `stop`, it gives the final profile. */
  readonly read: () => Profile;
  /** Stops recording and gives the profile. A further call gives the same one. */
  readonly stop: () => Profile;
}

/** Starts a profile of a registry's stages. */
export function recordProfile(table: StageTable): RunningProfile {
  const recorder = new Recorder(table.timeline);
  const detach = attachTracer(table, recorder);
  let final: Profile | undefined;
  return {
    read: () => final ?? toProfile(recorder.read()),
    stop(): Profile {
      if (final !== undefined) return final;
      detach();
      return (final = toProfile(recorder.stop()));
    },
  };
}
