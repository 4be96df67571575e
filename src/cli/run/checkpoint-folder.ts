import { mkdtempSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import type { Checkpoint } from '../checkpoint.js';
import { CommandError, reasonOf } from '../command-error.js';

/** The temporary folder in which the threads of one run keep their checkpoints. */
export class CheckpointFolder {
  readonly path: string;
  readonly #read = new Map<string, { stamp: string; checkpoint: Checkpoint }>();

  constructor() {
    try {
      this.path = mkdtempSync(resolve(tmpdir(), 'sinkmeter-run-'));
      // The program removes a folder with this mark if we are killed.
      writeFileSync(join(this.path, `command-${String(process.pid)}`), '');
    } catch (error) {
      throw new CommandError(`cannot make a temporary folder in ${tmpdir()}: ${reasonOf(error)}. Set TMPDIR`);
    }
  }

  /** The latest checkpoint of each thread, in the order in which the threads started. */
  read(): Checkpoint[] {
    try {
      for (const name of readdirSync(this.path)) if (name.endsWith('.json')) this.#update(name);
    } catch (error) {
      // The program may have emptied the temporary folder. What was read before still holds.
      if ((error as NodeJS.ErrnoException).code !== 'ENOENT') throw error;
    }
    return [...this.#read.values()].map(({ checkpoint }) => checkpoint).sort((a, b) => a.startedAt - b.startedAt);
  }

  remove(): void {
    // With retries, because a process that lives on may be saving at this moment.
    rmSync(this.path, { recursive: true, force: true, maxRetries: 5 });
  }

  #update(name: string): void {
    const path = join(this.path, name);
    const { ino, mtimeMs, size } = statSync(path);
    const stamp = [ino, mtimeMs, size].join();
    if (this.#read.get(name)?.stamp === stamp) return;
    this.#read.set(name, { stamp, checkpoint: JSON.parse(readFileSync(path, 'utf8')) as Checkpoint });
  }
}
