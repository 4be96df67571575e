import { readdirSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { CommandError, reasonOf } from '../command-error.js';
import { sourceName } from '../report/read-json.js';
import { readStored } from '../report/read-stored.js';
import { figuresOf, type RunFigures } from './run-figures.js';

/** The most runs on one side of a comparison. */
export const MAX_RUNS = 1000;

/** Reads one profile, or all those in a folder and in the folders directly inside it, as `run --out` leaves them. */
export async function storedRuns(path: string): Promise<RunFigures[]> {
  let files: string[];
  try {
    files = isFolder(path) ? jsonFilesIn(path, true) : [path];
  } catch (error) {
    throw new CommandError(`cannot read ${path}: ${reasonOf(error)}`);
  }
  if (files.length === 0) throw new CommandError(`the folder ${path} has no .json file`);
  if (files.length > MAX_RUNS) throw new CommandError(`the folder ${path} has over ${String(MAX_RUNS)} .json files`);
  const runs: RunFigures[] = [];
  for (const file of files) {
    const stored = await readStored(file);
    if (stored.kind === 'snapshot') {
      throw new CommandError(
        `${sourceName(file)} is a snapshot. Give profiles, such as those that sinkmeter run writes`,
      );
    }
    runs.push(figuresOf(stored.profile));
  }
  return runs;
}

function jsonFilesIn(folder: string, withSubfolders: boolean): string[] {
  // Hidden files include the `._name.json` that macOS puts in archives.
  const names = readdirSync(folder).filter((name) => !name.startsWith('.'));
  return names.sort().flatMap((name) => {
    const path = join(folder, name);
    if (isFolder(path)) return withSubfolders ? jsonFilesIn(path, false) : [];
    return /\.json$/i.test(name) ? [path] : [];
  });
}

function isFolder(path: string): boolean {
  return statSync(path, { throwIfNoEntry: false })?.isDirectory() === true;
}
