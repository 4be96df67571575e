import { statSync, writeFileSync } from 'node:fs';
import { extname, resolve } from 'node:path';
import { isMainThread, threadId } from 'node:worker_threads';
import { plainText } from '../reporting/plain-text.js';
import { renderHtml } from './html/render-html.js';
import type { Profile } from './profile.js';
import { startProfile } from './start-profile.js';
import { renderText } from './text/render-text.js';

const DEFAULT_PATH = 'sinkmeter-profile.html';

const WHAT_TO_ADD = `Mark the steps that you suspect with @Throughput(), @Latency() or instrument().
To measure Node's streams with no change, use: npx sinkmeter run -- node app.js`;

/** Profiles the default registry from now on. At exit, prints the table on standard error and writes the file. */
export function reportAtExit(): void {
  const given = process.env.SINKMETER_REPORT;
  // Resolved now, because the program may change its working folder.
  const path = resolve(given === undefined || given === '' ? DEFAULT_PATH : given);
  const startedAt = Date.now();
  const profiler = startProfile();
  process.on('exit', () => {
    try {
      const text = report(profiler.stop(), path, startedAt);
      if (text !== undefined) process.stderr.write(`\n${text}\n`);
    } catch {
      // There is nowhere left to say it, and a throw from here would change the exit code.
    }
  });
}

/** Workers and child processes inherit the flag. None may overwrite another's file, and idle ones say nothing. */
function report(profile: Profile, path: string, startedAt: number): string | undefined {
  const pid = String(process.pid);
  let suffix = '';
  if (!isMainThread) suffix = `.${pid}-worker-${String(threadId)}`;
  else if (writtenSince(path, startedAt)) suffix = `.${pid}`;
  const forked = process.send !== undefined;
  if (profile.stages.length === 0 && (suffix !== '' || forked)) return undefined;
  const extension = extname(path);
  const ownPath = path.slice(0, path.length - extension.length) + suffix + extension;
  const advice = profile.stages.length === 0 ? [WHAT_TO_ADD] : [];
  return [renderText(profile), ...advice, plainText(writeProfile(profile, ownPath))].join('\n\n');
}

/** Writes JSON to a path that ends in `.json`, and the page to any other. */
function writeProfile(profile: Profile, path: string): string {
  const form = extname(path).toLowerCase() === '.json' ? 'data' : 'page';
  try {
    writeFileSync(path, form === 'data' ? `${JSON.stringify(profile)}\n` : renderHtml(profile));
    return `Profile ${form}: ${path}`;
  } catch (error) {
    const reason = (error as NodeJS.ErrnoException).code ?? String(error);
    return `sinkmeter could not write the profile ${form} to ${path} (${reason}). Set SINKMETER_REPORT to a file that it can write`;
  }
}

function writtenSince(path: string, epochMs: number): boolean {
  try {
    const stats = statSync(path);
    return stats.isFile() && stats.mtimeMs > epochMs;
  } catch {
    return false;
  }
}
