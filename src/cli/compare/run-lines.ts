import { plainText } from '../../reporting/plain-text.js';
import { CommandError } from '../command-error.js';
import { printError } from '../print.js';
import { profileCommand } from '../run/profile-command.js';
import type { RunSide } from './alternate-runs.js';
import { figuresOf } from './run-figures.js';

/** Runs each side as a line for the shell, under the profiler. A run that fails ends the comparison. */
export function runLines(lines: Record<'before' | 'after', string>, streams: boolean): RunSide {
  return async (side, round, rounds) => {
    const line = lines[side];
    if (process.stderr.isTTY) process.stderr.write(`Run ${String(round)} of ${String(rounds)}, ${side}`);
    const { ending, interruption, errorOutput, profile } = await profileCommand({ line }, { streams });
    if (process.stderr.isTTY) process.stderr.write('\r\x1b[K');
    if (interruption !== undefined) return interruption;
    if (ending !== 0) {
      if (errorOutput !== '') await printError(errorOutput.trimEnd().split(/\r?\n/).map(plainText).join('\n'));
      const how = typeof ending === 'number' ? `exit code ${String(ending)}` : ending;
      throw new CommandError(`"${line}" ended with ${how} in run ${String(round)}, so nothing is compared`);
    }
    if (profile === undefined) {
      throw new CommandError(`"${line}" started no Node.js process, or replaced NODE_OPTIONS, so it has no profile`);
    }
    return figuresOf(profile);
  };
}
