import { join } from 'node:path';
import { useCommand } from '../../cli/command-rig';
import { runNode } from '../../support/child';

const { write, path } = useCommand();

/** A package whose promises are settled by a timer that it sets after an await of its own. */
const DRIVER = `exports.query = (ms) => Promise.resolve().then(() => new Promise((r) => setTimeout(r, ms))).then((x) => x);
  exports.lazy = (ms) => ({ then: (resolve, reject) => exports.query(ms).then(resolve, reject) });`;
const START =
  `import fs from 'node:fs'; import db from 'driver'; import { setTimeout as sleep } from 'node:timers/promises';
  export async function main(clock, done) {`.replace('\n', '');

/** The first of `lines` is line 1. */
async function turnsOf(lines: string[]) {
  write('node_modules/driver/index.js', DRIVER);
  const program = path(write('app.mjs', `${START} ${lines.join('\n')} }`));
  const { stdout, stderr } = await runNode([join(__dirname, 'follow-waits.mjs'), program]);
  expect(stderr).toBe('');
  return JSON.parse(stdout) as { line: number; library?: string; overlaps: boolean }[];
}
const linesOf = async (...lines: string[]) => (await turnsOf(lines)).map(({ line }) => line);

test('each turn goes to the await that it ends, through a library or a lazy builder', async () => {
  expect(await turnsOf(['await db.query(1);', 'await db.lazy(1);', 'await sleep(1);', 'done();'])).toEqual([
    { line: 1, library: 'driver', overlaps: false },
    { line: 2, library: 'driver', overlaps: false },
    { line: 3, library: 'node:timers', overlaps: false },
  ]);
});

test('a long poll that never ends gets nothing', async () => {
  expect(await linesOf('void db.query(1e6);', 'for (let n = 0; n < 3; n++) await db.query(1);', 'done();')).toEqual([
    2, 2, 2,
  ]);
});

test('the slowest branch of a Promise.all gets the sleeps of the others', async () => {
  // Timers of one length fire in the order in which they were set, however late.
  expect(await linesOf('await Promise.all([', 'sleep(5),', 'sleep(5),', ']); done();')).toEqual([3, 3]);
});

test('the sleeps that a progress timer breaks go to the wait that was pending', async () => {
  const lines = await linesOf(
    'let ticks = 0, finish; setInterval(() => ++ticks === 3 && finish(), 1);',
    'await new Promise((resolve) => (finish = resolve));',
    'done();',
  );
  expect(lines).toEqual([2, 2, 2]);
});

test('so do those before a short wait that began later', async () => {
  const lines = await linesOf(
    'let finish; const timer = setInterval(() => (clearInterval(timer), setImmediate(() => setTimeout(finish, 1))), 1);',
    'await new Promise((resolve) => (finish = resolve));',
    'done();',
  );
  expect(lines).toEqual([2, 1, 2]);
});

test("each step of a callback's request goes to the line that made it", async () => {
  const lines = await linesOf('fs.readFile(process.argv[1], () =>', 'setTimeout(done, 1));');
  expect(lines).toEqual([1, 1, 1, 1, 2]);
});

test('waits of one line are seen to overlap', async () => {
  const turns = await turnsOf(['const one = async () => { await db.query(1); };', 'one(); await one(); done();']);
  expect(turns.map(({ overlaps }) => overlaps)).toEqual([false, true]);
});

describe('where the budget allowed no capture as a wait began', () => {
  const USE_UP_BUDGET = 'clock.captures = false; for (let n = 0; n < 200; n++) await n; setTimeout(() => {}, 1e6);';

  test("its line is found as it ends, behind a library's then", async () => {
    expect(await linesOf(USE_UP_BUDGET, 'await db.query(1);', 'await db.lazy(1);', 'done();')).toEqual([2, 3]);
  });

  test('it is otherwise taken for the latest wait of its kind', async () => {
    const loop = ['for (let n = 0; n < 3; n++) {', 'await sleep(1);', `${USE_UP_BUDGET} }`, 'done();'];
    expect(await linesOf(...loop)).toEqual([2, 2, 2]);
  });
});
