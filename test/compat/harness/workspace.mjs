import { mkdirSync, mkdtempSync, readFileSync, realpathSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { ROOT } from '../../../scripts/compile.mjs';
import { NODES, PROJECTS, RELEASED_BEFORE, TOOLS } from '../installs.mjs';
import { execute } from './execute.mjs';

export const readJson = (...path) => JSON.parse(readFileSync(join(...path), 'utf8'));
export const writeJson = (path, value) => writeFileSync(path, JSON.stringify(value, null, 2));

/** The temporary folder of one run. It packs and installs on first use, and once however many combinations ask. */
export class Workspace {
  root = realpathSync(mkdtempSync(join(tmpdir(), 'sinkmeter-compat-')));
  #tarball;
  #installs = new Map();

  /** The packed package: its `path`, and the `files` in it. */
  tarball() {
    return (this.#tarball ??= execute('npm', ['pack', '--json', '--pack-destination', this.root], ROOT).then(
      ({ stdout }) => {
        const [{ filename, files }] = Object.values(JSON.parse(stdout));
        return { path: join(this.root, filename), files: files.map((file) => file.path) };
      },
    ));
  }

  /** The folder of one of `PROJECTS`, `TOOLS` or `NODES`. */
  installed(name) {
    if (!this.#installs.has(name)) {
      this.#installs.set(name, name in NODES ? this.#installNode(name) : this.#installListed(name));
    }
    return this.#installs.get(name);
  }

  /** Installs packages into a new, empty project, and gives its folder. */
  async install(name, dependencies, ...flags) {
    const folder = join(this.root, name);
    mkdirSync(folder);
    writeJson(join(folder, 'package.json'), { private: true, dependencies });
    await execute('npm', ['install', '--no-audit', '--no-fund', '--prefer-offline', ...flags], folder);
    return folder;
  }

  remove() {
    rmSync(this.root, { recursive: true, force: true, maxRetries: 3 });
  }

  async #installListed(name) {
    const packages = TOOLS[name] ?? { ...PROJECTS[name], sinkmeter: `file:${(await this.tarball()).path}` };
    return this.install(name, packages, '--ignore-scripts', `--before=${RELEASED_BEFORE}`);
  }

  /** Gives a folder that holds only `node`, so that putting it on the PATH leaves the machine's npm in use. */
  async #installNode(name) {
    const folder = join(this.root, name);
    const prefix = `${folder}-conda`;
    const args = ['create', '--yes', '--prefix', prefix, '--override-channels', '--channel', 'conda-forge'];
    // The folder is temporary, so it stays out of the user's list of environments.
    await execute('micromamba', [...args, `nodejs==${NODES[name]}`], this.root, undefined, {
      MAMBA_REGISTER_ENVS: 'false',
    });
    mkdirSync(folder);
    symlinkSync(join(prefix, 'bin/node'), join(folder, 'node'));
    return folder;
  }
}
