import { type ChildProcess, spawn } from 'node:child_process';
import { setTimeout as sleep } from 'node:timers/promises';
import { isRunning } from '../is-running.js';

/** How long the processes have to end by themselves after a signal, before they are killed. */
const GRACE_MS = 5000;

/** The processes of a shell line that was started as a group of its own. A shell passes no signal on to them. */
export class ProcessGroup {
  /** The negative id by which `kill` means a whole group. */
  readonly #id: number;
  /** A shell that kills the group if its input ends with no line, as it does when this process is killed outright. */
  readonly #guard: ChildProcess;
  #stopped: Promise<void> | undefined;

  constructor(leaderPid: number) {
    this.#id = -leaderPid;
    const script = `read line || kill -s KILL -- ${String(this.#id)}`;
    this.#guard = spawn('/bin/sh', ['-c', script], { stdio: ['pipe', 'ignore', 'ignore'], detached: true });
    for (const emitter of [this.#guard, this.#guard.stdin]) emitter?.on('error', () => undefined);
  }

  /** Sends a signal to every process in the group. */
  send(signal: NodeJS.Signals): void {
    try {
      process.kill(this.#id, signal);
    } catch {
      // They have all ended.
    }
  }

  /** Kills whatever has not ended when the grace period is over. */
  stopSoon(): void {
    this.#stopped ??= this.#killAt(performance.now() + GRACE_MS);
  }

  /** Waits until the group has stopped, if it was told to, and then leaves it alone. */
  async release(): Promise<void> {
    await this.#stopped;
    this.#guard.stdin?.end('\n');
  }

  async #killAt(deadline: number): Promise<void> {
    while (isRunning(this.#id) && performance.now() < deadline) await sleep(25);
    this.send('SIGKILL');
  }
}
