import { spawn } from 'node:child_process';
import type { StartedProgram } from './start-program.js';

const ON_WINDOWS = process.platform === 'win32';
const ENDING_SIGNALS: NodeJS.Signals[] = ['SIGINT', 'SIGTERM', 'SIGHUP', 'SIGQUIT'];
const SIGNALS: NodeJS.Signals[] = ON_WINDOWS ? ['SIGINT', 'SIGBREAK'] : [...ENDING_SIGNALS, 'SIGUSR1', 'SIGUSR2'];

/**
 * Keeps this process alive through signals, and sees that the program gets each of them exactly once.
 *
 * Ctrl-C goes to the whole process group, so the program has it already, and many programs take a second one as the
 * order to quit at once. `kill PID` comes to us alone, and must be passed on. Node does not say who sent a signal, so a
 * witness tells them apart: an idle shell in the same group, which only a signal to the group ends. The package
 * `foreground-child` has no such step, and so delivers Ctrl-C twice.
 */
export class SignalRelay {
  #interruption: NodeJS.Signals | undefined;
  #program: StartedProgram | undefined;
  #witness: Witness | undefined;
  #closed = false;

  constructor() {
    for (const signal of SIGNALS) process.on(signal, this.#hear);
  }

  /** The first signal that asked this process to end, if any has. */
  get interruption(): NodeJS.Signals | undefined {
    return this.#interruption;
  }

  relayTo(program: StartedProgram): void {
    this.#program = program;
    const sharesOurGroup = program.group === undefined && program.child.pid !== undefined;
    if (sharesOurGroup && !ON_WINDOWS) this.#witness = new Witness();
  }

  /** Gives the signals their usual effect again. */
  close(): void {
    this.#closed = true;
    for (const signal of SIGNALS) process.off(signal, this.#hear);
    this.#witness?.dismiss();
  }

  readonly #hear = (signal: NodeJS.Signals): void => {
    if (!signal.startsWith('SIGUSR')) this.#interruption ??= signal;
    const group = this.#program?.group;
    group?.send(signal);
    if (this.#interruption !== undefined) group?.stopSoon();
    // A Windows console sends its signals to every process in it.
    const witness = this.#witness;
    if (witness === undefined || this.#closed) return;
    this.#witness = new Witness();
    void witness.ask().then((endedBy) => {
      // With no shell to be a witness, a terminal is the likeliest sender of the signals that it has keys for.
      const toGroup = endedBy === 'no shell' ? process.stdin.isTTY && /INT|QUIT/.test(signal) : endedBy === signal;
      if (!toGroup) this.#program?.child.kill(signal);
    });
  };
}

class Witness {
  // It waits for the end of its input, so it also goes when we are killed.
  readonly #shell = spawn('/bin/sh', ['-c', 'ulimit -c 0; read line'], { stdio: ['pipe', 'ignore', 'ignore'] });
  readonly #ended = new Promise<NodeJS.Signals | 'no shell' | null>((resolve) => {
    this.#shell.on('error', () => {
      resolve('no shell');
    });
    this.#shell.on('exit', (_code, signal) => {
      resolve(signal);
    });
  });

  /** Ends the witness, and gives the signal that had ended it already, if any. */
  ask(): Promise<NodeJS.Signals | 'no shell' | null> {
    this.dismiss();
    return this.#ended;
  }

  dismiss(): void {
    this.#shell.stdin.destroy();
  }
}
