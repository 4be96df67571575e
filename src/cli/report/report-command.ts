import { statSync, writeFileSync } from 'node:fs';
import { renderHtml } from '../../profile/html/render-html.js';
import { renderText } from '../../profile/text/render-text.js';
import { plainText } from '../../reporting/plain-text.js';
import { renderStatus } from '../../status/index.js';
import { CommandError, reasonOf } from '../command-error.js';
import { SUBCOMMAND_HELP } from '../help.js';
import { parseArguments } from '../parse-arguments.js';
import { print, printError } from '../print.js';
import { sourceName, STANDARD_INPUT } from './read-json.js';
import { readStored } from './read-stored.js';

const OPTIONS = { html: { type: 'string' }, help: { type: 'boolean', short: 'h' } } as const;

/** `sinkmeter report`: prints a stored profile or snapshot. */
export async function reportCommand(args: string[]): Promise<number> {
  const { values, positionals } = parseArguments(args, OPTIONS);
  if (values.help) return print(SUBCOMMAND_HELP.report).then(() => 0);
  if (positionals.length > 1) throw new CommandError(`give one file, got ${String(positionals.length)}`);
  if (positionals.length === 0 && process.stdin.isTTY) {
    throw new CommandError('give a file, as in: sinkmeter report sinkmeter-profile.json');
  }
  const [path = STANDARD_INPUT] = positionals;
  const stored = await readStored(path);
  if (values.html !== undefined) {
    if (stored.kind === 'snapshot') {
      throw new CommandError(`${sourceName(path)} is a snapshot, and only a profile has a page. Leave out --html`);
    }
    writePage(values.html, renderHtml(stored.profile), path);
  }
  await print(stored.kind === 'profile' ? renderText(stored.profile) : renderStatus(stored.snapshot));
  if (values.html !== undefined) await printError(`\nProfile page: ${plainText(values.html)}`);
  return 0;
}

function writePage(path: string, page: string, sourcePath: string): void {
  try {
    const [target, source] = [path, sourcePath].map((each) => statSync(each, { bigint: true, throwIfNoEntry: false }));
    if (target && target.ino === source?.ino && target.dev === source.dev) {
      throw new Error('it is the profile itself. Give --html another name');
    }
    writeFileSync(path, page);
  } catch (error) {
    throw new CommandError(`cannot write ${path}: ${reasonOf(error)}`);
  }
}
