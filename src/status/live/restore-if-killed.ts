import { type ChildProcess, spawn } from 'node:child_process';
import type { Socket } from 'node:net';
import { writeTo } from './display.js';

const ENDING_SIGNALS = ['SIGINT', 'SIGTERM'] as const;

/**
 * Has `sequence` written to a terminal if the process ends with no `exit` event. Gives the function that cancels this.
 *
 * A signal listener would change the program: Ctrl-C could no longer end it while its code holds the thread. So a shell
 * waits on a pipe from this process, and writes the sequence when the pipe closes. That covers SIGKILL and running out
 * of memory too. Listeners are the fallback where no shell can be started.
 */
export function restoreIfKilled(terminal: NodeJS.WritableStream & { fd?: number }, sequence: string): () => void {
  if (terminal.fd === undefined) return () => undefined;
  const restorer = startRestorer(terminal.fd, sequence);
  if (restorer !== undefined) return () => void restorer.kill('SIGKILL');

  let cancelled = false;
  const onSignal = (signal: NodeJS.Signals): void => {
    // This listener runs first and steps aside, so the program's own listeners decide as they would have without it.
    process.off(signal, onSignal);
    writeTo(terminal, sequence);
    if (process.listenerCount(signal) === 0) process.kill(process.pid, signal);
    process.nextTick(() => cancelled || process.prependListener(signal, onSignal));
  };
  for (const signal of ENDING_SIGNALS) process.prependListener(signal, onSignal);
  return (): void => {
    cancelled = true;
    for (const signal of ENDING_SIGNALS) process.off(signal, onSignal);
  };
}

function startRestorer(fd: number, sequence: string): ChildProcess | undefined {
  if (process.platform === 'win32') return undefined;
  try {
    // Detached, so that the Ctrl-C which ends the program does not reach the shell.
    const restorer = spawn('/bin/sh', ['-c', 'read _; printf %s "$1"', 'sinkmeter-restore-terminal', sequence], {
      stdio: ['pipe', fd, 'ignore'],
      detached: true,
      env: {},
    });
    restorer.on('error', () => undefined).unref();
    (restorer.stdin as Socket | null)?.on('error', () => undefined).unref();
    return restorer.pid === undefined ? undefined : restorer;
  } catch {
    // Node's permission model forbids child processes.
    return undefined;
  }
}
