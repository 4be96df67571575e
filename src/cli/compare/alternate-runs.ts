import { plainText } from '../../reporting/plain-text.js';
import { CommandError } from '../command-error.js';
import { printError } from '../print.js';
import { profileCommand } from '../run/profile-command.js';
import { figuresOf, type RunFigures } from './run-figures.js';

type Sides<T> = Record<'before' | 'after', T>;

/**
 * Profiles two shell commands in turn, so that a machine that gets slower or faster does so for both. Gives the signal
 * instead if one interrupts it.
 */
export async function alternateRuns(
  commands: Sides<string>,
  count: number,
  streams: boolean,
): Promise<Sides<RunFigures[]> | NodeJS.Signals> {
  const runs: Sides<RunFigures[]> = { before: [], after: [] };
  for (let round = 1; round <= count; round++) {
    if (process.stderr.isTTY) process.stderr.write(`Run ${String(round)} of ${String(count)}\r`);
    for (const side of ['before', 'after'] as const) {
      const line = commands[side];
      const { ending, interruption, errorOutput, profile } = await profileCommand({ line }, { streams });
      if (interruption !== undefined) return interruption;
      if (ending !== 0) {
        if (errorOutput !== '') await printError(errorOutput.trimEnd().split(/\r?\n/).map(plainText).join('\n'));
        const how = typeof ending === 'number' ? `exit code ${String(ending)}` : ending;
        throw new CommandError(`"${line}" ended with ${how} in run ${String(round)}, so nothing is compared`);
      }
      if (profile === undefined) throw new CommandError(`"${line}" started no Node.js process that could be profiled`);
      runs[side].push(figuresOf(profile));
    }
  }
  if (process.stderr.isTTY) process.stderr.write('\x1b[K');
  return runs;
}
