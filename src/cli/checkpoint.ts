// How `sinkmeter run` and the threads that it profiles talk: settings go down in the environment, and each thread keeps
// its latest checkpoint in a file. A file outlasts a thread that is killed, and needs no port and no signal handler.
import type { Profile } from '../profile/profile.js';
import type { StatusReading } from '../status/read-status.js';

/** The environment variable that holds the `RunSettings`, as JSON. */
export const SETTINGS_VARIABLE = 'SINKMETER_RUN';

/** Workers with a higher thread id are reported as incomplete unless they exit by themselves. */
export const MAX_TRACKED_THREAD_ID = 65_535;

/** What the command tells the threads that it profiles. */
export interface RunSettings {
  /** The temporary folder for checkpoints. */
  readonly folder: string;
  /** The process id of the command itself. */
  readonly commandPid: number;
  /** What the command added to NODE_OPTIONS. */
  readonly preloadFlag: string;
  readonly streams: boolean;
  /** The folder that the paths of hotspots are relative to. Without it there are no hotspots. */
  readonly hotspotsFrom?: string | undefined;
  readonly live: boolean;
}

/** What a thread or its children lost, because the command and the program both use NODE_OPTIONS. */
export interface NodeOptionsLosses {
  /** The `--env-file` whose NODE_OPTIONS Node ignored, because the command had set that variable. */
  readonly ignoredEnvFile: string | undefined;
  /** Whether it started a command whose NODE_OPTIONS lack the preload. */
  readonly replacedForChild: boolean;
}

/** All that one thread has measured so far. */
export interface Checkpoint {
  readonly pid: number;
  /** 0 for a main thread. */
  readonly threadId: number;
  /** The path of the script that the thread runs, if it runs one. */
  readonly script: string | undefined;
  /** In milliseconds since 1970, as is `savedAt`. */
  readonly startedAt: number;
  readonly savedAt: number;
  /** Whether the thread saved this as it exited. */
  readonly final: boolean;
  /** In a main thread's final checkpoint: the workers that were stopped with calls not saved. */
  readonly unsavedWorkers: readonly number[];
  /** Set if the thread has loaded a version of sinkmeter whose stages the command cannot see. */
  readonly otherVersion: 'older' | 'newer' | undefined;
  readonly nodeOptions: NodeOptionsLosses;
  readonly profile: Profile;
  /** Only with `live`. */
  readonly status: StatusReading | undefined;
}
