import { setTimeout as sleep } from 'node:timers/promises';
import type { Profile } from '../../profile/profile.js';
import type { RunSettings } from '../checkpoint.js';
import { isRunning } from '../is-running.js';
import { CheckpointFolder } from './checkpoint-folder.js';
import { combineCheckpoints } from './combine-checkpoints.js';
import type { Ending } from './ending.js';
import { showLive } from './live-view.js';
import { nodeOptionsNotes } from './node-options-notes.js';
import { notesFor } from './run-notes.js';
import { SignalRelay } from './signal-relay.js';
import { type Program, startProgram } from './start-program.js';

/** After Ctrl-C, npm or a shell may end before the program under it has shut down. This is how long that is awaited. */
const SHUTDOWN_MS = 2000;

/** A program that has run to its end. */
export interface ProfiledRun {
  readonly ending: Ending;
  /** The signal that asked us to end while it ran, if any did. */
  readonly interruption: NodeJS.Signals | undefined;
  /** The end of a shell line's standard error. */
  readonly errorOutput: string;
  /** Absent if no Node.js process saved one. */
  readonly profile: Profile | undefined;
}

/** Runs a program, and gathers the profiles of its processes and threads. */
export async function profileCommand(
  program: Program,
  { streams, live = false, hotspotsFrom }: Pick<RunSettings, 'streams' | 'hotspotsFrom'> & { live?: boolean },
): Promise<ProfiledRun> {
  const folder = new CheckpointFolder();
  const signals = new SignalRelay();
  let view: Disposable | undefined;
  let run: Omit<ProfiledRun, 'interruption'>;
  try {
    if (live) view = showLive(() => folder.read());
    const startedAt = performance.now();
    const started = startProgram(program, {
      folder: folder.path,
      commandPid: process.pid,
      streams,
      live,
      hotspotsFrom,
    });
    signals.relayTo(started);
    const { ending, errorOutput } = await started.ended;
    const commandMs = performance.now() - startedAt;
    await started.group?.release();
    if (signals.interruption !== undefined) await awaitShutdown(folder);
    const checkpoints = folder.read();
    const end = { pid: started.child.pid, ending, at: Date.now() };
    const words = 'line' in program ? [program.line] : program.words;
    const profile = combineCheckpoints(
      checkpoints,
      (threads) => notesFor(threads, checkpoints, end),
      nodeOptionsNotes(words, checkpoints),
    );
    run = { ending, errorOutput, profile: profile && { ...profile, commandMs } };
  } finally {
    view?.[Symbol.dispose]();
    folder.remove();
    // A signal that came during the work above is heard only when the event loop turns.
    await sleep(1);
    signals.close();
  }
  return { ...run, interruption: signals.interruption };
}

async function awaitShutdown(folder: CheckpointFolder): Promise<void> {
  const deadline = performance.now() + SHUTDOWN_MS;
  const anyRunning = (): boolean =>
    folder.read().some(({ threadId, final, pid }) => threadId === 0 && !final && isRunning(pid));
  while (performance.now() < deadline && anyRunning()) await sleep(25);
}
