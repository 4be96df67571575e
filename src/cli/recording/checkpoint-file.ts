import * as fs from 'node:fs';
import { join } from 'node:path';
import { threadId } from 'node:worker_threads';
import type { Checkpoint, RunSettings } from '../checkpoint.js';
import { isRunning } from '../is-running.js';

// Taken now, because a program's tests may put mocks in their place.
const { existsSync, renameSync, rmSync, writeFileSync } = fs;

/** The file in which one thread keeps its latest checkpoint. */
export class CheckpointFile {
  readonly #settings: RunSettings;
  readonly #path: string;

  constructor(settings: RunSettings, startedAt: number) {
    this.#settings = settings;
    // With the time, because a long run may see a process id again.
    this.#path = join(settings.folder, [process.pid, threadId, Math.round(startedAt)].join('-'));
  }

  /** Replaces the checkpoint in one step. Gives false if the command is no longer there to read it. */
  write(checkpoint: Checkpoint): boolean {
    const { folder, commandPid } = this.#settings;
    if (!existsSync(folder)) return false;
    if (!isRunning(commandPid)) {
      // It was killed before it could clean up.
      if (existsSync(join(folder, `command-${String(commandPid)}`))) rmSync(folder, { recursive: true, force: true });
      return false;
    }
    writeFileSync(`${this.#path}.part`, JSON.stringify(checkpoint));
    renameSync(`${this.#path}.part`, `${this.#path}.json`);
    return true;
  }
}
