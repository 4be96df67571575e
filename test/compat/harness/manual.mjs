// Follows docs/getting-started.md as a reader does, in an empty folder:
//   a block whose first line is a comment with a file's name is saved as that file,
//   an `sh` block is run,
//   and each line of a `text` block must be in the output of the commands before it, with any figures.
import assert from 'node:assert/strict';
import { copyFileSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { basename, delimiter, dirname, join } from 'node:path';
import { ROOT } from '../../../scripts/compile.mjs';
import { RELEASED_BEFORE } from '../installs.mjs';
import { execute } from './execute.mjs';

const PAGE = readFileSync(join(ROOT, 'docs/getting-started.md'), 'utf8');

/** The text under a heading, up to the next heading of any level. */
export function sectionOf(title) {
  const section = PAGE.split(/^#+ /m).find((text) => text.startsWith(`${title}\n`));
  assert.ok(section, `docs/getting-started.md has no section "${title}"`);
  return section;
}

/** Someone with an empty folder, the tarball beside it, and one version of Node. */
export class Reader {
  #trial;
  #env;

  static async start(trial, runtime) {
    const home = join(trial.workspace.root, trial.name);
    trial.project = trial.folder = join(home, 'project');
    mkdirSync(trial.folder, { recursive: true });
    const { path } = await trial.workspace.tarball();
    copyFileSync(path, join(home, basename(path)));

    const reader = new Reader();
    reader.#trial = trial;
    reader.#env = {
      PATH: dirname(await trial.runtime(runtime)) + delimiter + process.env.PATH,
      NO_COLOR: '1',
      npm_config_before: RELEASED_BEFORE,
      npm_config_audit: 'false',
      npm_config_prefer_offline: 'true',
    };
    return reader;
  }

  /** Does what some sections say, and gives all that their commands printed. */
  async follow(...titles) {
    let printed = '';
    for (const [, language, text] of titles.flatMap((title) => [
      ...sectionOf(title).matchAll(/^```(\w+)\n(.*?)^```/gms),
    ])) {
      if (language === 'sh') printed += await this.run(text);
      else if (language === 'text') assertShows(printed, text);
      else writeFileSync(this.#trial.path(/^\/\/ (\S+)\n/.exec(text)[1]), text);
    }
    return printed;
  }

  /** Runs shell commands, and gives what they printed. It rejects at the first that fails. */
  async run(commands) {
    const { stdout, stderr } = await execute('sh', ['-ec', commands], this.#trial.folder, undefined, this.#env);
    return stdout + stderr;
  }

  /** Runs commands that must fail with a message that the page's table of errors has. */
  async meetError(commands, message) {
    assert.ok(sectionOf('Usual errors').includes(message), `The usual errors lack ${message}`);
    await assert.rejects(this.run(commands), (error) => error.message.includes(message));
  }
}

function assertShows(printed, expected) {
  const withoutFigures = (text) => text.replaceAll(/\b\d[\d.,]* (µs|ms|s|items\/s)\b/g, 'FIGURE');
  for (const line of expected.trim().split('\n')) {
    assert.ok(withoutFigures(printed).includes(withoutFigures(line)), `The page shows\n${line}\nbut got\n${printed}`);
  }
}
