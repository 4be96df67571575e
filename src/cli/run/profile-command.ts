import { setTimeout as sleep } from 'node:timers/promises';
import type { Profile } from '../../profile/profile.js';
import { isRunning } from '../is-running.js';
import { CheckpointFolder } from './checkpoint-folder.js';
import { combineCheckpoints } from './combine-checkpoints.js';
import type { Ending } from './ending.js';
import { showLive } from './live-view.js';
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
  { streams, live = false }: { streams: boolean; live?: boolean },
): Promise<ProfiledRun> {
  const folder = new CheckpointFolder();
  const signals = new SignalRelay();
  let view: Disposable | undefined;
  try {
    if (live) view = showLive(() => folder.read());
    const { child, ended } = startProgram(program, { folder: folder.path, commandPid: process.pid, streams, live });
    signals.relayTo(child);
    const { ending, errorOutput } = await ended;
    if (signals.interruption !== undefined) await awaitShutdown(folder);
    const checkpoints = folder.read();
    const end = { pid: child.pid, ending, at: Date.now() };
    const profile = combineCheckpoints(checkpoints, (threads) => notesFor(threads, checkpoints, end));
    return { ending, interruption: signals.interruption, errorOutput, profile };
  } finally {
    view?.[Symbol.dispose]();
    folder.remove();
    signals.close();
  }
}

async function awaitShutdown(folder: CheckpointFolder): Promise<void> {
  const deadline = performance.now() + SHUTDOWN_MS;
  const anyRunning = (): boolean =>
    folder.read().some(({ threadId, final, pid }) => threadId === 0 && !final && isRunning(pid));
  while (performance.now() < deadline && anyRunning()) await sleep(25);
}
