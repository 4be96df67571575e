import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { MODULES, ROOT } from '../harness/folders.mjs';
import { STORE } from './store.mjs';

// Both versions of Yarn install a command of the same name.
const YARN_1 = join(MODULES, 'yarn/bin/yarn.js');
const YARN_4 = join(MODULES, '@yarnpkg/cli-dist/bin/yarn.js');

const scripts = { prework: 'node main.cjs first', work: 'node main.cjs' };
const files = {
  ...STORE,
  'package.json': { private: true, license: 'MIT', scripts },
  'main.cjs': `require('./store.cjs').store([1, 2, 3]).then((sum) => {
      require('node:fs').appendFileSync('sums.txt', sum + '\\n');
      console.log(sum, process.argv.slice(2).join(), process.env.npm_lifecycle_event, process.versions.pnp);
      if (process.argv[2] === 'last') process.exitCode = 4;
    });`,
};
const script = { files, exitCode: 4, prints: /^6 last work/m, stages: { Store: 6 } };

/** The folders of a package's dependencies and of theirs, for Yarn to install with no network. */
function dependenciesOf(folder) {
  const { dependencies = {} } = JSON.parse(readFileSync(join(folder, 'package.json'), 'utf8'));
  return Object.keys(dependencies).flatMap((name) => {
    const installed = join(ROOT, 'node_modules', name);
    return [[name, `file:${installed}`], ...dependenciesOf(installed)];
  });
}

const plugAndPlay = {
  ...script,
  line: `node "${YARN_4}" run work last`,
  prints: /^6 last work 3/m,
  // Yarn 4 runs no `pre` script.
  stages: { Store: 3 },
  ignored: ['.yarn'],
};

export const packageManagers = [
  { ...script, name: 'npm run', line: 'npm run work -- last' },
  { ...script, name: 'pnpm run', line: 'pnpm run work last' },
  { ...script, name: 'yarn 1 run', line: `node "${YARN_1}" --offline --silent run work last` },
  { ...plugAndPlay, name: "yarn 4 run, with Plug'n'Play", setUp: `node "${YARN_4}" install` },
  {
    ...plugAndPlay,
    name: "yarn 4 run, with sinkmeter in one of Plug'n'Play's archives",
    files: {
      ...files,
      'package.json': {
        scripts,
        dependencies: {
          sinkmeter: 'file:../home/sinkmeter',
          '@opentelemetry/api': `file:${join(ROOT, 'node_modules/@opentelemetry/api')}`,
        },
        resolutions: Object.fromEntries(dependenciesOf(ROOT)),
      },
    },
    setUp: `mkdir ~/sinkmeter; cp -R "${ROOT}/package.json" "${ROOT}/dist" ~/sinkmeter; node "${YARN_4}" install`,
    launcher: [process.execPath, YARN_4],
  },
];
