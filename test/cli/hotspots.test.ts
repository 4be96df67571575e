import type { Profile } from 'sinkmeter/profile';
import { addUpHotspots } from '../../src/cli/run/add-up-hotspots';
import { hotspotProfile } from '../profile/report/examples';
import { ROOT } from '../support/child';
import { unwrapped, useCommand, WITH_STAGES } from './command-rig';

const { run, sinkmeter, write, profile } = useCommand();

/** Long enough for 100 samples on a machine that is busy with other work. */
const WAIT = 'await new Promise((resolve) => setTimeout(resolve, 2500));';
const WAITS_ON_LINE_2 = `(async function main() {\n${WAIT}\n})();`;

const mostWaiting = ({ hotspots }: Profile) => [...hotspots!].sort((a, b) => b.waitingMs - a.waitingMs)[0];

test('run names the line of a program that has no stage, and report shows it again', async () => {
  const { stderr, profile } = await run(WAITS_ON_LINE_2);
  expect(mostWaiting(profile)).toMatchObject({ file: 'app.cjs', line: 2, function: 'main', waits: 1 });
  expect(unwrapped(stderr)).toContain('app.cjs:2 sleeps for');
  expect(stderr).toContain((await sinkmeter(['report', 'sinkmeter-profile.json'])).stdout.trim());
});

test('--no-hotspots leaves them out', async () => {
  const { profile } = await run('setTimeout(() => {}, 50);', '--no-hotspots');
  expect(Object.keys(profile).filter((key) => /hotspots|sampling/.test(key))).toEqual([]);
});

test('compare --run does not sample', async () => {
  write(
    'app.cjs',
    `${WITH_STAGES} stage('a')(); if (process.moduleLoadList.includes('NativeModule inspector')) process.exit(9);`,
  );
  const line = `"${process.execPath}" app.cjs`;
  expect((await sinkmeter(['compare', '--run', '--runs', '2', line, line])).stderr).toBe('');
  expect((await sinkmeter(['run', '--', process.execPath, 'app.cjs'])).code).toBe(9);
});

test("the verdict gives its stage's top line", async () => {
  const { profile } = await run(`${WITH_STAGES.replaceAll('\n', '')} stage('quick')(); stage('slow', async () => {
    await new Promise((resolve) => setTimeout(resolve, 5));
    ${WAIT} })();`);
  expect(mostWaiting(profile)).toMatchObject({ line: 3, stage: 'slow' });
  expect(profile.verdict.text).toContain('The top line of slow is app.cjs:3');
});

test('workers of one script are added up, and a child in another folder has paths from here', async () => {
  write('jobs/job.cjs', WAITS_ON_LINE_2);
  const { profile } =
    await run(`for (let n = 0; n < 2; n++) new (require('node:worker_threads').Worker)('./jobs/job.cjs');
    require('node:child_process').fork('job.cjs', { cwd: 'jobs' });`);
  const sections = profile.others!.map(({ kind, profile }) => [kind, mostWaiting(profile)]);
  expect(Object.fromEntries(sections)).toMatchObject({
    worker: { file: 'jobs/job.cjs', line: 2, waits: 2 },
    process: { file: 'jobs/job.cjs', line: 2, waits: 1 },
  });
});

test('lines are those of the TypeScript that tsx runs, and tsx itself has no section', async () => {
  write('app.mts', `interface Unused {\n  id: number;\n}\n${WAIT}\n`);
  await sinkmeter(['run', '--', process.execPath, `${ROOT}/node_modules/tsx/dist/cli.mjs`, 'app.mts']);
  expect(mostWaiting(profile())).toMatchObject({ file: 'app.mts', line: 4 });
  expect(profile().others).toBeUndefined();
});

test('a broken source map costs only its lines, and the report says so', async () => {
  write('app.cjs.map', '{');
  const { stderr, profile } = await run(`${WAITS_ON_LINE_2}\n//# source${'Mapping'}URL=app.cjs.map`);
  expect(mostWaiting(profile)).toMatchObject({ file: 'app.cjs', line: 2 });
  expect(unwrapped(stderr)).toContain('are those of its compiled code, because its source map is broken.');
});

test("a pool's hotspots are added up by line", () => {
  const [first, second] = [hotspotProfile(), hotspotProfile()];
  second.hotspots = [{ ...second.hotspots![1], computingMs: 900 }];
  const { hotspots, sampling } = addUpHotspots([first, second]);
  expect(hotspots!.map(({ line, computingMs }) => [line, computingMs])).toEqual([
    [17, 1020],
    [41, 30],
    [3, 4],
  ]);
  expect(sampling).toEqual({ samples: 1900, totalMs: 2000, noLineComputingMs: 132, noLineWaitingMs: 0 });
});
