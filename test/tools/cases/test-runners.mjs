import { STORE } from './store.mjs';

/** A test that passes, one with fake timers and a snapshot, and one that fails. `timers` is `jest` or `vi`. */
const testFiles = (extension, start, timers) => ({
  ...STORE,
  'package.json': { private: true },
  [`store.test.${extension}`]: `${start}
    test('adds up', async () => expect(await store([1, 2, 3])).toBe(6));
    test('fails', async () => expect(await store([1])).toBe(2));`,
  [`timers.test.${extension}`]: `${start}
    test('has one timer', () => {
      ${timers}.useFakeTimers();
      setTimeout(() => {}, 1000);
      expect(${timers}.getTimerCount()).toMatchSnapshot();
    });`,
  // The runners' own reports have times in them, and list the files in the order in which they ended.
  'results.cjs': `const { testResults } = JSON.parse(require('node:fs').readFileSync('results.json'));
    const tests = testResults.flatMap((file) => file.assertionResults);
    console.log(tests.map((test) => [test.title, test.status, test.failureMessages[0]?.split('\\n')[0]]).sort().join('\\n'));`,
});

const runner = (name, files, command) => ({
  name,
  files,
  line: `${command} --outputFile=results.json; code=$?; node results.cjs; exit $code`,
  exitCode: 1,
  prints: /adds up,passed,\nfails,failed,.+\nhas one timer,passed/,
  // Jest says this if a worker takes half a second to exit, as it may on a busy machine.
  varies: /^A worker process has failed to exit gracefully.*\n/gm,
  ignored: ['results.json'],
});

const JEST = {
  ...testFiles('js', `const { store } = require('./store.cjs');`, 'jest'),
  'jest.config.js': `module.exports = { reporters: ['<rootDir>/quiet.cjs'], transform: {}, watchman: false };`,
  'quiet.cjs': 'module.exports = class {};',
};
const VITEST = {
  ...testFiles('mjs', `import { expect, test, vi } from 'vitest'; import { store } from './store.cjs';`, 'vi'),
  'vitest.config.mjs': `export default { cacheDir: process.env.TMPDIR };`,
};

export const testRunners = [
  runner('jest with workers', JEST, 'jest --json --ci=false --maxWorkers=2'),
  {
    ...runner('jest in one process', JEST, 'jest --json --ci=false --detectOpenHandles'),
    stages: { Store: 3, 'Store#2': 1 },
  },
  ...['forks', 'threads'].map((pool) =>
    runner(`vitest with ${pool}`, VITEST, `vitest run --reporter=json --update --pool=${pool} --configLoader=native`),
  ),
];
