import { accessSync, constants, mkdirSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { environmentSwitch } from '../../platform/environment-switch.js';
import { renderHtml } from '../../profile/html/render-html.js';
import type { Profile } from '../../profile/profile.js';
import { foundLines, hotspotAdvice } from '../../profile/report/hotspot-wording.js';
import { TEXT_WIDTH, wrap } from '../../profile/text/columns.js';
import { renderText } from '../../profile/text/render-text.js';
import { plainText } from '../../reporting/plain-text.js';
import { CommandError, reasonOf } from '../command-error.js';
import { SUBCOMMAND_HELP } from '../help.js';
import { parseArguments, splitAtCommand } from '../parse-arguments.js';
import { print, printError } from '../print.js';
import type { Ending } from './ending.js';
import { profileCommand } from './profile-command.js';

const OPTIONS = {
  out: { type: 'string' },
  live: { type: 'boolean' },
  'no-streams': { type: 'boolean' },
  'no-hotspots': { type: 'boolean' },
  help: { type: 'boolean', short: 'h' },
} as const;

const NO_PROFILE =
  'sinkmeter has no profile to show. Either the command started no Node.js process, or it replaced NODE_OPTIONS, through which sinkmeter loads. A process also saves nothing if it is killed in its first moments, or may not write to the temporary folder, as after setuid.';

/** `sinkmeter run`: profiles a command, and ends as it did. */
export async function runCommand(args: string[]): Promise<Ending> {
  const [own, [file, ...rest]] = splitAtCommand(args, OPTIONS);
  const { values } = parseArguments(own, OPTIONS);
  if (values.help) return print(SUBCOMMAND_HELP.run).then(() => 0);
  if (!file) throw new CommandError('give a command, as in: sinkmeter run -- node app.js');
  const folder = outputFolder(values.out ?? '.');
  // Before the run, which may be long. Without --out, a folder that is read-only costs only the files.
  if (values.out !== undefined) prepareFolder(folder);
  const streams = !values['no-streams'];
  const hotspotsFrom = values['no-hotspots'] || environmentSwitch().mode === 'off' ? undefined : workingFolder(folder);
  const settings = { streams, hotspotsFrom, live: values.live === true };
  const { ending, profile } = await profileCommand({ words: [file, ...rest] }, settings);
  await printError(`\n${profile === undefined ? paragraph(NO_PROFILE) : report(profile, folder, streams)}`);
  return ending;
}

function outputFolder(path: string): string {
  try {
    return resolve(path);
  } catch {
    throw new CommandError('the current folder no longer exists. Change to one that does');
  }
}

/** With `--out`, the command can run in a folder that has been deleted. */
function workingFolder(otherwise: string): string {
  try {
    return process.cwd();
  } catch {
    return otherwise;
  }
}

function prepareFolder(folder: string): void {
  try {
    mkdirSync(folder, { recursive: true });
    accessSync(folder, constants.W_OK);
  } catch (error) {
    throw new CommandError(`cannot write to the folder ${folder}: ${reasonOf(error)}`);
  }
}

function report(profile: Profile, folder: string, streams: boolean): string {
  const files = [
    write('Profile data', join(folder, 'sinkmeter-profile.json'), () => `${JSON.stringify(profile)}\n`),
    write('Profile page', join(folder, 'sinkmeter-profile.html'), () => renderHtml(profile)),
  ];
  return `${findings(profile, streams)}\n\n${files.join('\n')}`;
}

function findings(profile: Profile, streams: boolean): string {
  if (profile.stages.length > 0 || profile.others !== undefined || foundLines(profile)) return renderText(profile);
  // A note says why the stages were not seen, and advice to add some would blame the program.
  const notes = profile.notes?.map((note) => paragraph(plainText(note)));
  if (notes !== undefined) return ['sinkmeter measured nothing.', ...notes].join('\n\n');
  return (
    whatToAdd(streams) + (profile.hotspots === undefined ? '' : `\n\n${paragraph(plainText(hotspotAdvice(profile)))}`)
  );
}

function write(label: string, path: string, content: () => string): string {
  try {
    writeFileSync(path, content());
    return plainText(`${label}: ${path}`);
  } catch (error) {
    return plainText(`sinkmeter could not write ${path}: ${reasonOf(error)}. Give --out a folder that it can write`);
  }
}

function whatToAdd(streams: boolean): string {
  if (environmentSwitch().mode === 'off') {
    return 'sinkmeter measured nothing, because SINKMETER is off. Unset that variable.';
  }
  const why = streams ? 'wrote to no Transform or Writable stream' : 'ran with --no-streams';
  return `${paragraph(`sinkmeter measured nothing: the program ${why}, and used no stage of the default registry. Install sinkmeter, and mark the steps that you suspect:`)}

  import { instrument } from 'sinkmeter';
  const save = instrument(saveRow);    // a function: call save in its place
  instrument(db, { methods: 'all' });  // or the methods of an object

In TypeScript, you can put @Throughput() and @Latency() on a method instead.`;
}

function paragraph(text: string): string {
  return wrap(text, TEXT_WIDTH).join('\n');
}
