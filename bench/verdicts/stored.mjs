// Keeps each program's experiments and its recorded figures in .build/verdicts, until the program changes.
import { createHash } from 'node:crypto';
import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';

const FOLDER = new URL('../../.build/verdicts/', import.meta.url);

/** A place for one result of one program, on the shelf of this name. */
export function storedResult(shelf, { name, stages, make }) {
  const folder = new URL(`${shelf}/`, FOLDER);
  const hash = createHash('sha256').update([name, stages, make].join().replace(/[\s,]/g, '')).digest('hex');
  const file = new URL(`${hash.slice(0, 16)}.json`, folder);
  return {
    read: () => (existsSync(file) ? JSON.parse(readFileSync(file, 'utf8')) : undefined),
    write(result) {
      mkdirSync(folder, { recursive: true });
      writeFileSync(file, JSON.stringify(result));
      return result;
    },
  };
}
