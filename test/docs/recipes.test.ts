import { execFile, spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdirSync, mkdtempSync, readFileSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { ROOT } from '../support/child';
import { Section } from '../support/manual-page';

/** The recipes that need a server, git or an install, each with the file that runs it. */
const RUN_ELSEWHERE = {
  'Measure a BullMQ worker': 'test/clients/recipes/bullmq.mjs',
  'Use OpenTelemetry that `--import` starts': 'test/compat/combinations/recipes.mjs',
  'Fail CI on a slowdown': 'test/compat/combinations/recipes.mjs',
};
const LIMIT_MS = 50_000;

const recipe = (title) => new Section('recipes.md', title);
let folder;

beforeAll(() => {
  folder = mkdtempSync(join(tmpdir(), 'sinkmeter-recipes-'));
  writeFileSync(join(folder, 'package.json'), '{ "type": "module" }');
  mkdirSync(join(folder, 'node_modules'));
  symlinkSync(ROOT, join(folder, 'node_modules', 'sinkmeter'), 'junction');
  for (const name of ['@opentelemetry', 'express', 'pino', 'winston']) {
    symlinkSync(join(ROOT, 'node_modules', name), join(folder, 'node_modules', name), 'junction');
  }
});

afterAll(() => rmSync(folder, { recursive: true }));

async function run(commands) {
  const { stdout, stderr } = await promisify(execFile)('sh', ['-ec', commands], { cwd: folder, timeout: LIMIT_MS });
  return stdout + stderr;
}

test('every recipe is run by some test', () => {
  const titles = readFileSync(join(ROOT, 'docs/recipes.md'), 'utf8').match(/(?<=^## ).*/gm);
  const isRun = (title) => readFileSync(join(ROOT, RUN_ELSEWHERE[title] ?? 'test/docs/recipes.test.ts'), 'utf8');
  expect(titles).toHaveLength(11);
  expect(titles.filter((title) => !isRun(title).includes(`'${title}')`))).toEqual([]);
});

test('an import logs its progress, and ends at its total', async () => {
  const printed = await recipe('Show progress and time left for an import').follow(folder, run);
  expect(printed.match(/(?<=Processed )\S+ rows|\d+% done/g)).toEqual([
    ...['400 rows', '40% done', '800 rows', '80% done', '1,000 rows', '100% done'],
  ]);
});

test('a batching sink reports its lost and its failed items', async () => {
  const printed = await recipe('Measure a batching sink').follow(folder, run);
  expect(printed).toMatch(/\[OrderSink.write\] Processed 199 items .*\(1 failed\)/);
});

test('a stream and a transport are counted, and the transport still writes', async () => {
  await recipe('Measure an existing Writable or winston transport').follow(folder, run);
  const lines = readFileSync(join(folder, 'app.log'), 'utf8').trim().split('\n');
  expect(lines.map((line) => JSON.parse(line).message)).toEqual(['started', 'running late']);
});

test('pino gets the warning and both reports as fields, and nothing else is logged', async () => {
  const lines = (await recipe('Log to pino with fields').follow(folder, run)).trim().split('\n');
  expect(lines.map((line) => JSON.parse(line))).toMatchObject([
    { level: 40, stage: 'save', kind: 'slow' },
    { level: 30, stage: 'save', kind: 'throughput', count: 1, ratePerSecond: expect.any(Number) },
    { level: 30, stage: 'save', kind: 'latency', count: 1, p99Ms: expect.any(Number) },
  ]);
});

test('quiet tests pass and log nothing, where the same tests log without the variable', async () => {
  const printed = await recipe('Keep tests quiet').follow(folder, run);
  expect(printed).toMatch(/pass 2\b/);
  expect(printed).not.toContain('[save]');
  expect(await run('node --test save.test.js')).toContain('[save] Processed 1 item');
});

test('each invocation of a serverless function is reported and exported, though the process never exits', async () => {
  const section = recipe('Report from a serverless function');
  section.save(folder);
  writeFileSync(
    join(folder, 'platform.js'),
    `import { handler } from './handler.js';
     await handler({ Records: [{ body: '1' }, { body: '2' }] });
     await handler({ Records: [{ body: '3' }, { body: '{' }] }).catch(() => {});
     process.kill(process.pid, 'SIGKILL');`,
  );
  const printed = await run('node platform.js > log.txt || cat log.txt');
  section.assertShown(printed);
  expect(printed).toMatch(/\[save\] Processed 1 items? .*\(1 failed\)/);
  const totals = [...printed.matchAll(/name: 'items.processed'.*?value: (\d+)/gs)].map(([, total]) => total);
  expect(totals).toEqual(['2', '3']);
});

describe('a running service', () => {
  const status = recipe('Add a status route');
  let server;
  let origin;

  beforeAll(async () => {
    status.save(folder, (text) => text.replace('3000', '0'));
    const env = { ...process.env, STATUS_TOKEN: 'secret' };
    server = spawn(process.execPath, ['server.js'], { cwd: folder, env, timeout: 3 * LIMIT_MS });
    const [address] = await once(server.stdout, 'data');
    origin = `http://127.0.0.1:${/port: \D*?(\d{4,})/.exec(address)[1]}`;
  });

  afterAll(async () => {
    if (server.kill()) await once(server, 'close');
  });

  /** Makes the request of one of the page's `curl` commands, so that the tests do not need curl. */
  async function curl(command) {
    const headers = [...command.matchAll(/-H '(.*?): (.*?)'/g)].map(([, name, value]) => [name, value]);
    const response = await fetch(origin + /:3000([^\s']+)/.exec(command)[1], { headers });
    expect(response.status).toBe(200);
    return response.text();
  }

  test('shows its stages to an admin only', async () => {
    const [order, ask] = status.lines('sh');
    expect(await curl(order)).toBe('[{"id":1}]');
    const table = await curl(ask);
    for (const stage of ['findUser', 'listOrders']) expect(table).toMatch(new RegExp(`^${stage} .* 0 +0 +1$`, 'm'));
    expect((await fetch(`${origin}/status`)).status).toBe(401);
  });

  test('names its bottleneck', async () => {
    const section = recipe('Find the bottleneck of a running service');
    let report;
    const asking = curl(section.lines('sh')[0].replace('profile=10', 'profile=4')).then((text) => (report = text));
    const traffic = async () => {
      while (report === undefined) await curl(status.lines('sh')[0]);
    };
    await Promise.all([asking, traffic(), traffic()]);
    section.assertShown(report);
  });
});
