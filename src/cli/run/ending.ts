import { constants } from 'node:os';

/** How a process ends: with an exit code, or by a signal. */
export type Ending = number | NodeJS.Signals;

/** Ending by one of these would write a core file of ours over the program's. SIGUSR1 would start Node's debugger. */
const NOT_RAISED = ['SIGABRT', 'SIGBUS', 'SIGFPE', 'SIGILL', 'SIGQUIT', 'SIGSEGV', 'SIGSYS', 'SIGTRAP', 'SIGUSR1'];

/** Ends this process in the same way. A shell stops a script only if its command really ended by SIGINT. */
export function endAs(ending: Ending): void {
  if (typeof ending === 'number') {
    process.exitCode = ending;
    return;
  }
  // The code that a shell shows for the signal, for those that are not raised or that Node ignores.
  process.exitCode = 128 + constants.signals[ending];
  if (process.platform !== 'win32' && !NOT_RAISED.includes(ending)) process.kill(process.pid, ending);
}
