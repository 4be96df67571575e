import assert from 'node:assert/strict';
import { cpSync, existsSync, readdirSync, readFileSync } from 'node:fs';
import { join, posix, relative } from 'node:path';
import { pathToFileURL } from 'node:url';
import { ROOT } from '../../../scripts/compile.mjs';
import { COMMAND, COMMAND_PRELOADS } from '../../../scripts/entries.mjs';
import { execute } from '../harness/execute.mjs';
import { readJson } from '../harness/workspace.mjs';
import { RELEASED_BEFORE } from '../installs.mjs';

const BESIDE_THE_CODE = ['LICENSE', 'README.md', 'CONTRIBUTING.md', 'package.json', 'dist/esm/package.json'];

function linter(name, packageName, ...flags) {
  return {
    name,
    checks: 'finds nothing in the tarball',
    async run(trial) {
      const folder = await trial.tool('linters', packageName, packageName);
      const { bin } = readJson(folder, 'package.json');
      const { path } = await trial.workspace.tarball();
      await execute(process.execPath, [join(folder, bin[name]), path, ...flags], trial.workspace.root);
    },
  };
}

/** The modules that the entries and the command lead to, by way of code or of types, each without its extension. */
function reachableModules(folder) {
  const moduleOf = (file) => file.replace(/\.(d\.c?ts|c?js)$/, '');
  const targets = Object.values(readJson(folder, 'package.json').exports).filter((each) => typeof each === 'object');
  const reached = new Set(targets.flatMap(Object.values).map((target) => moduleOf(posix.normalize(target.default))));
  for (const module of [COMMAND, ...COMMAND_PRELOADS]) reached.add(`dist/cjs/${module}`);
  for (const module of reached) {
    const files = ['.js', '.cjs', '.d.ts', '.d.cts'].map((extension) => join(folder, module + extension));
    for (const file of files.filter(existsSync)) {
      for (const [, path] of readFileSync(file, 'utf8').matchAll(/['"](\.\.?\/[^'"]+\.c?js)['"]/g)) {
        reached.add(moduleOf(posix.join(posix.dirname(module), path)));
      }
    }
  }
  return (file) => reached.has(moduleOf(file));
}

/** Commits the working tree to a new repository, so that the check sees the same code as the others. */
async function commitWorkingTree(repository) {
  const { stdout } = await execute('git', ['ls-files', '-z', '--cached', '--others', '--exclude-standard'], ROOT);
  for (const file of stdout.split('\0').filter((each) => each !== '' && existsSync(join(ROOT, each)))) {
    cpSync(join(ROOT, file), join(repository, file));
  }
  const settings = ['user.name=test', 'user.email=test@example.invalid', 'commit.gpgSign=false'];
  const git = (...args) => execute('git', [...settings.flatMap((setting) => ['-c', setting]), ...args], repository);
  await git('init');
  await git('add', '.');
  await git('commit', '--message', 'Working tree');
}

export const packaging = [
  {
    name: 'git-url',
    checks: 'an install from a git URL builds the same files as the tarball has, and loads',
    async run(trial) {
      const { workspace } = trial;
      const repository = join(workspace.root, 'repository');
      await commitWorkingTree(repository);
      const sinkmeter = `git+${pathToFileURL(repository).href}`;
      const project = await workspace.install('from-git', { sinkmeter }, `--before=${RELEASED_BEFORE}`);
      const installed = join(project, 'node_modules/sinkmeter');
      const files = readdirSync(installed, { recursive: true, withFileTypes: true }).filter((entry) => entry.isFile());
      assert.deepEqual(
        files.map((file) => relative(installed, join(file.parentPath, file.name))).sort(),
        (await workspace.tarball()).files.toSorted(),
      );
      const script = "import('sinkmeter').then((copy) => console.log(copy.registry === require('sinkmeter').registry))";
      assert.equal((await trial.run('node20', ['--eval', script], project)).stdout, 'true\n');
    },
  },
  {
    name: 'tarball',
    checks: 'holds the manual with all that it links to, the samples, and only the code that is used',
    async run({ workspace, used }) {
      used.add('`npm pack`');
      const { files } = await workspace.tarball();
      const folder = join(await workspace.installed('bare'), 'node_modules/sinkmeter');
      const isReached = reachableModules(folder);
      const others = files.filter((file) => !isReached(file) && !/^(docs|samples)\//.test(file));
      assert.deepEqual(others.sort(), BESIDE_THE_CODE.toSorted());
      for (const page of files.filter((file) => file.endsWith('.md'))) {
        const prose = readFileSync(join(folder, page), 'utf8').replaceAll(/^```.*?^```|`[^`\n]*`/gms, '');
        for (const [, target] of prose.matchAll(/\]\((?!https?:)([^)#]+)/g)) {
          assert.ok(
            existsSync(join(folder, posix.dirname(page), target)),
            `${page} links to ${target}, which is not shipped`,
          );
        }
      }
    },
  },
  linter('publint', 'publint', '--strict'),
  linter('attw', '@arethetypeswrong/cli', '--no-definitely-typed'),
];
