import type { ChildProcess } from 'node:child_process';
import { existsSync } from 'node:fs';
import { basename, join } from 'node:path';
import spawn from 'cross-spawn';
import { type RunSettings, SETTINGS_VARIABLE } from '../checkpoint.js';
import { CommandError, reasonOf } from '../command-error.js';
import { envFileOptions } from '../node-options.js';
import type { Ending } from './ending.js';
import { inheritedStdio } from './inherited-descriptors.js';
import { handOverIpcChannel } from './ipc-channel.js';
import { ProcessGroup } from './process-group.js';

/** How much of a shell line's standard error is kept, from its end. */
const MAX_ERROR_OUTPUT = 4000;

/** The commands whose `--env-file` is Node's. */
const NODE_COMMAND = /^(node|nodejs|tsx)(\.exe|\.cmd)?$/i;

const stdio = inheritedStdio();

/** A program that gets our standard streams, or a line for the shell, whose input and output are left out. */
export type Program = { readonly words: readonly [string, ...string[]] } | { readonly line: string };

/** A program that has been started. */
export interface StartedProgram {
  readonly child: ChildProcess;
  /** A shell line has a process group of its own, except on Windows. */
  readonly group: ProcessGroup | undefined;
  readonly ended: Promise<{ ending: Ending; errorOutput: string }>;
}

/** Starts a program so that every Node.js process in it loads the preload. */
export function startProgram(program: Program, settings: Omit<RunSettings, 'preloadFlag'>): StartedProgram {
  const preloadFlag = `--require "${join(__dirname, 'preload.js').replace(/["\\]/g, '\\$&')}"`;
  const own = ownNodeOptions(program);
  const env = {
    ...process.env,
    // Last, because under Yarn's Plug'n'Play only Yarn's own preload makes ours readable.
    NODE_OPTIONS: own === undefined ? preloadFlag : `${own} ${preloadFlag}`,
    [SETTINGS_VARIABLE]: JSON.stringify({ ...settings, preloadFlag }),
  };
  const detached = 'line' in program && process.platform !== 'win32';
  const [file, ...args] = 'line' in program ? [program.line] : program.words;
  let child: ChildProcess;
  try {
    child =
      'line' in program
        ? spawn(file, { env, shell: true, detached, stdio: ['ignore', 'ignore', 'pipe'] })
        : spawn(file, args, { env: { ...env, ...handOverIpcChannel() }, stdio });
  } catch (error) {
    // Node throws some failures to start, and emits the others.
    throw failureToStart(file, error);
  }
  const group = detached && child.pid !== undefined ? new ProcessGroup(child.pid) : undefined;
  return { child, group, ended: endOf(child, file) };
}

/** The NODE_OPTIONS that the program would have had without us. */
function ownNodeOptions(program: Program): string | undefined {
  const [file = '', ...args] = 'words' in program ? program.words : [];
  return process.env.NODE_OPTIONS ?? (NODE_COMMAND.test(basename(file)) ? envFileOptions(args)?.options : undefined);
}

function endOf(child: ChildProcess, file: string): StartedProgram['ended'] {
  let errorOutput = '';
  child.stderr?.setEncoding('utf8').on('data', (text: string) => {
    errorOutput = (errorOutput + text).slice(-MAX_ERROR_OUTPUT);
  });
  return new Promise((resolve, reject) => {
    child.on('error', (error: NodeJS.ErrnoException) => {
      // A signal that could not be passed on is an error too, and the program is still running then.
      if (error.syscall !== 'kill') reject(failureToStart(file, error));
    });
    child.on('exit', (code, signal) => {
      // Not at 'close', which a process that the program left behind would put off.
      setImmediate(() => {
        child.stderr?.destroy();
        resolve({ ending: signal ?? code ?? 1, errorOutput });
      });
    });
  });
}

/** The exit codes are those that a shell gives. */
function failureToStart(file: string, error: unknown): CommandError {
  const missing = (error as NodeJS.ErrnoException).code === 'ENOENT';
  return new CommandError(
    `cannot run ${file}: ${missing ? whatIsMissing(file) : reasonOf(error)}`,
    missing ? 127 : 126,
  );
}

function whatIsMissing(file: string): string {
  if (file !== basename(file) && existsSync(file)) return 'the interpreter that its first line names does not exist';
  return /[\s=]/.test(file)
    ? 'there is no such command. To run a line for the shell, put sh -c in front of it'
    : 'there is no such command';
}
