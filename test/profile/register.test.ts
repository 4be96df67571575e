import { existsSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { ROOT, runNode } from '../support/child';

const REGISTER = 'sinkmeter/profile/register';
const work = (name: string) =>
  `require(${JSON.stringify(ROOT)}).instrument(() => {}, { throughput: { name: '${name}' } })();`;

let folder: string;
beforeEach(() => void (folder = mkdtempSync(join(tmpdir(), 'sinkmeter-register-'))));
afterEach(() => rmSync(folder, { recursive: true }));

function run(source: string, flags = ['--require', REGISTER], report = join(folder, 'page.html')) {
  writeFileSync(join(folder, 'app.cjs'), source);
  return runNode([...flags, join(folder, 'app.cjs')], { SINKMETER_REPORT: report });
}

const pages = () =>
  readdirSync(folder)
    .filter((file) => file.endsWith('.html'))
    .map((file) => readFileSync(join(folder, file), 'utf8'));

test.each(['--import', '--require'])(
  '%s prints the table after the final reports, and writes the page',
  async (flag) => {
    const { code, stdout, stderr } = await run(`${work('save')} console.log('mine');`, [flag, REGISTER]);
    expect([code, stdout]).toEqual([0, 'mine\n']);
    expect(stderr).toMatch(/\[save\] Processed 1 items[^]*\nsave +1 /);
    expect(stderr.endsWith(`Profile page: ${join(folder, 'page.html')}\n`)).toBe(true);
    expect(pages()).toEqual([expect.stringContaining('<b>save</b>')]);
  },
);

test.each([
  ['process.exit(3)', 3],
  ['process.exitCode = 4', 4],
  ['throw new Error("mine")', 1],
  ['Promise.reject(new Error("mine"))', 1],
])('%s keeps its exit code and gets its page', async (ending, expected) => {
  expect((await run(work('save') + ending)).code).toBe(expected);
  expect(pages()).toHaveLength(1);
});

test('the default page is in the folder where the program started', async () => {
  const source = `process.chdir(${JSON.stringify(folder)});
    require(${JSON.stringify(join(ROOT, 'dist/cjs/profile/register.js'))}); process.chdir('..'); ${work('save')}`;
  await run(source, [], '');
  expect(existsSync(join(folder, 'sinkmeter-profile.html'))).toBe(true);
});

test('a path that cannot be written is reported, and costs neither the table nor the exit code', async () => {
  const { code, stderr } = await run(work('save'), undefined, join(folder, 'missing', 'page.html'));
  expect(code).toBe(0);
  expect(stderr).toMatch(/\nsave +1 [^]*could not write the profile page to .*page\.html \(ENOENT\)/);
});

test('a program with an exit listener of its own ends, with the same output', async () => {
  const { code, stdout } = await run(`${work('save')} process.on('exit', () => console.log('bye'));`);
  expect([code, stdout, pages().length]).toEqual([0, 'bye\n', 1]);
});

test('loading both copies gives one report', async () => {
  const { stderr } = await run(work('save'), ['--require', REGISTER, '--import', REGISTER]);
  expect(stderr.match(/Profile of/g)).toHaveLength(1);
});

test('the page of an earlier run is replaced', async () => {
  await run(work('first'));
  await run(work('second'));
  expect(pages()).toEqual([expect.stringContaining('<b>second</b>')]);
});

test('a program with no stages is told so, and what to do next', async () => {
  expect((await run('')).stderr).toMatch(/No stage did anything[^]*instrument\(\)[^]*sinkmeter run/);
});

test('a path that ends in .json gets the profile as JSON', async () => {
  const path = join(folder, 'run.json');
  const { stderr } = await run(work('save'), undefined, path);
  expect(JSON.parse(readFileSync(path, 'utf8'))).toMatchObject({ version: 1, stages: [{ name: 'save', items: 1 }] });
  expect(stderr.endsWith(`Profile data: ${path}\n`)).toBe(true);
});

test.each([
  ['worker', `new (require('node:worker_threads').Worker)(__filename, { argv: [role] })`],
  ['child process', `require('node:child_process').fork(__filename, [role])`],
])('a %s that measures something gets a page of its own, and an idle one gets none', async (_kind, start) => {
  const { code, stdout, stderr } = await run(`
    const start = (role) => ${start};
    if (process.argv[2] === 'busy') { ${work('inner')} }
    if (process.argv[2] === undefined) { ${work('outer')} start('idle').on('exit', () => start('busy')); }`);
  expect([code, stdout]).toEqual([0, '']);
  expect(stderr.match(/Profile page:/g)).toHaveLength(2);
  expect(
    pages()
      .map((page) => /<b>(\w+)/.exec(page)![1])
      .sort(),
  ).toEqual(['inner', 'outer']);
});
