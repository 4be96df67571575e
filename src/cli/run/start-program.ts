import { type ChildProcess, spawn } from 'node:child_process';
import { join } from 'node:path';
import { type RunSettings, SETTINGS_VARIABLE } from '../checkpoint.js';
import { CommandError, reasonOf } from '../command-error.js';
import type { Ending } from './ending.js';
import { inheritedStdio } from './inherited-descriptors.js';

/** How much of a shell line's standard error is kept, from its end. */
const MAX_ERROR_OUTPUT = 4000;

const stdio = inheritedStdio();

/** A program that gets our standard streams, or a line for the shell, whose input and output are left out. */
export type Program = { readonly words: readonly [string, ...string[]] } | { readonly line: string };

/** A program that has been started. */
export interface StartedProgram {
  readonly child: ChildProcess;
  readonly ended: Promise<{ ending: Ending; errorOutput: string }>;
}

/** Starts a program so that every Node.js process in it loads the preloads. */
export function startProgram(program: Program, settings: RunSettings): StartedProgram {
  const preloads = ['preload-own-copy.js', 'preload.js'].map(
    (file) => `--require "${join(__dirname, '..', 'cli', file).replace(/["\\]/g, '\\$&')}"`,
  );
  const env = {
    ...process.env,
    // First, so that the streams of other preloads are seen.
    NODE_OPTIONS: [...preloads, process.env.NODE_OPTIONS ?? ''].join(' ').trimEnd(),
    [SETTINGS_VARIABLE]: JSON.stringify(settings),
  };
  const child =
    'line' in program
      ? spawn(program.line, { env, shell: true, stdio: ['ignore', 'ignore', 'pipe'] })
      : spawnWords(program.words, env);
  let errorOutput = '';
  child.stderr?.setEncoding('utf8').on('data', (text: string) => {
    errorOutput = (errorOutput + text).slice(-MAX_ERROR_OUTPUT);
  });
  const ended: StartedProgram['ended'] = new Promise((resolve, reject) => {
    child.on('error', (error: NodeJS.ErrnoException) => {
      // A signal that could not be passed on is an error too, and the program is still running then.
      if (child.pid !== undefined) return;
      const missing = error.code === 'ENOENT';
      const reason = missing ? 'there is no such command' : reasonOf(error);
      // The codes that a shell gives.
      reject(new CommandError(`cannot run ${child.spawnfile}: ${reason}`, missing ? 127 : 126));
    });
    child.on('exit', (code, signal) => {
      // Not at 'close', which a process that the program left behind would put off.
      setImmediate(() => {
        child.stderr?.destroy();
        resolve({ ending: signal ?? code ?? 1, errorOutput });
      });
    });
  });
  return { child, ended };
}

function spawnWords([file, ...args]: readonly [string, ...string[]], env: NodeJS.ProcessEnv): ChildProcess {
  if (process.platform !== 'win32' || /^node$|\.exe$/i.test(file)) return spawn(file, args, { env, stdio });
  // On Windows, npm and tsx are batch files, which only the shell can start.
  const quoted = [file, ...args].map((word) =>
    /^[\w./\\:=@-]+$/.test(word) ? word : `"${word.replaceAll('"', '""')}"`,
  );
  return spawn(quoted.join(' '), { env, stdio, shell: true });
}
