import assert from 'node:assert/strict';
import { copyFileSync, mkdirSync } from 'node:fs';
import { basename, delimiter, dirname, join } from 'node:path';
import { Section } from '../../support/manual-page.js';
import { RELEASED_BEFORE } from '../installs.mjs';
import { execute } from './execute.mjs';

const START = 'getting-started.md';

/** Someone who follows the manual, with an empty folder, the tarball beside it, and one version of Node. */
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

  /** Does what some sections of "Getting started" say, and gives all that their commands printed. */
  async follow(...titles) {
    let printed = '';
    for (const title of titles) printed += await this.followSection(new Section(START, title));
    return printed;
  }

  /** Does what a section of any page says, and gives what its commands printed. */
  followSection(section) {
    return section.follow(this.#trial.folder, (commands) => this.run(commands));
  }

  /** Runs shell commands, and gives what they printed. It rejects at the first that fails. */
  async run(commands) {
    const { stdout, stderr } = await execute('sh', ['-ec', commands], this.#trial.folder, undefined, this.#env);
    return stdout + stderr;
  }

  /** Runs commands that must fail with a message that the page's table of errors has. */
  async meetError(commands, message) {
    assert.ok(new Section(START, 'Usual errors').text.includes(message), `The usual errors lack ${message}`);
    await assert.rejects(this.run(commands), (error) => error.message.includes(message));
  }
}
