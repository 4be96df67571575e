import { copyFileSync, mkdirSync, readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { findProgram } from '../../support/find-program.js';
import { execute } from './execute.mjs';
import { readJson, writeJson } from './workspace.mjs';

const FIXTURES = fileURLToPath(new URL('../fixtures', import.meta.url));
const RUN_LIMIT_MS = 120_000;
const VARIANT = /\.(legacy|explicit)(?=\.ts$)/;

/** Thrown by a combination that this platform cannot run. */
export class Skipped extends Error {}

/** One combination under way. It has a folder of its own in a project, and notes each version that it really uses. */
export class Trial {
  /** What the published table must say was used. */
  used = new Set();
  folder;
  project;

  constructor(name, workspace) {
    this.name = name;
    this.workspace = workspace;
  }

  /**
   * Makes the trial's folder in a project, and copies fixtures there. Of `a.ts` and `a.legacy.ts`, the second takes the
   * first's place if `legacy` is among the variants.
   */
  async enter(project, { fixtures = [], variants = [], format = 'esm' } = {}) {
    this.project = await this.workspace.installed(project);
    this.folder = join(this.project, this.name);
    mkdirSync(this.path('src'), { recursive: true });
    this.write('package.json', { type: format === 'esm' ? 'module' : 'commonjs' });
    for (const fixture of fixtures) {
      const files = readdirSync(join(FIXTURES, fixture));
      const plain = files.filter((file) => !VARIANT.test(file));
      const chosen = files.filter((file) => variants.includes(VARIANT.exec(file)?.[1]));
      for (const file of [...plain, ...chosen]) {
        copyFileSync(join(FIXTURES, fixture, file), this.path('src', file.replace(VARIANT, '')));
      }
    }
  }

  path(...parts) {
    return join(this.folder, ...parts);
  }

  /** Writes text, or an object as JSON. */
  write(file, content) {
    (typeof content === 'string' ? writeFileSync : writeJson)(this.path(file), content);
  }

  /** Notes the installed version of a package under a label, and gives the package's folder. */
  uses(label, packageName, install = this.project) {
    const folder = join(install, 'node_modules', packageName);
    this.used.add(`${label} ${readJson(folder, 'package.json').version}`);
    return folder;
  }

  /** Like `uses`, for a package of one of `TOOLS`. */
  async tool(name, label, packageName) {
    return this.uses(label, packageName, await this.workspace.installed(name));
  }

  /** Runs one of `NODES`, or `bun`. */
  async run(runtime, args, cwd = this.folder) {
    return execute(await this.runtime(runtime), args, cwd, RUN_LIMIT_MS);
  }

  /** Notes the version of a runtime, and gives the path of its program. */
  async runtime(runtime) {
    const binary = await this.#binaryOf(runtime);
    const version = (await execute(binary, ['--version'], this.workspace.root)).stdout.trim();
    this.used.add(
      runtime === 'bun' ? `Bun ${version}` : `Node ${(runtime.includes('.') ? /\d+\.\d+/ : /\d+/).exec(version)[0]}`,
    );
    return binary;
  }

  async #binaryOf(runtime) {
    const platform = `${process.platform}-${process.arch}`;
    if (platform === 'linux-x64') {
      if (runtime === 'bun')
        return join(await this.workspace.installed('bun'), 'node_modules/@oven/bun-linux-x64/bin/bun');
      if (findProgram('micromamba') !== undefined) return join(await this.workspace.installed(runtime), 'node');
    }
    if (runtime === `node${Number.parseInt(process.versions.node)}`) return process.execPath;
    throw new Skipped(
      platform === 'linux-x64'
        ? `${runtime} is installed with micromamba, which is not on the PATH`
        : `${runtime} is installed only on linux-x64, and this is ${platform}`,
    );
  }
}
