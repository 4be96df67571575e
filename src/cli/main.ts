// The `sinkmeter` command.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { plainText } from '../reporting/plain-text.js';
import { CommandError } from './command-error.js';
import { compareCommand } from './compare/compare-command.js';
import { HELP } from './help.js';
import { print, printError } from './print.js';
import { reportCommand } from './report/report-command.js';
import { type Ending, endAs } from './run/ending.js';
import { runCommand } from './run/run-command.js';

const SUBCOMMANDS = new Map<string, (args: string[]) => Promise<Ending>>([
  ['run', runCommand],
  ['report', reportCommand],
  ['compare', compareCommand],
]);

async function main([name, ...args]: string[]): Promise<Ending> {
  if (name === undefined) {
    await printError(HELP);
    return 2;
  }
  const subcommand = SUBCOMMANDS.get(name);
  try {
    if (subcommand !== undefined) return await subcommand(args);
    if (['--help', '-h', 'help'].includes(name)) await print(HELP);
    else if (['--version', '-v'].includes(name)) await print(packageVersion());
    else throw new CommandError(`unknown command ${name}. Use run, report or compare, or see --help`);
    return 0;
  } catch (error) {
    if (!(error instanceof CommandError)) throw error;
    await printError(`sinkmeter${subcommand ? ` ${name}` : ''}: ${plainText(error.message)}`);
    return error.exitCode;
  }
}

function packageVersion(): string {
  const path = join(__dirname, '..', '..', '..', 'package.json');
  return (JSON.parse(readFileSync(path, 'utf8')) as { version: string }).version;
}

main(process.argv.slice(2)).then(endAs, (error: unknown) => {
  console.error(error);
  // Node's own code for a crash is 1, which CI would take for a slowdown.
  process.exitCode = 2;
});
