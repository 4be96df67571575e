import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { ROOT, runScript } from '../support/child';

const SEND_THREE = `
  const { instrument, registry, TrackerRegistry, ThroughputTracker } = require('sinkmeter');
  const send = instrument(function send() {}, { throughput: { reportIntervalMs: 1e6, stallAfterMs: 1e6 } });
  send(); send(); send();`;

const LINE = /^\S+ \S+ INFO \[send\] Processed 3 items in [^\n]+\n$/;

test.each([
  ['runs out of work', '', 0],
  ['calls process.exit', 'process.exit(3)', 3],
  ['has flushed already', 'registry.flush()', 0],
  ['has a call that never ends', 'instrument(() => new Promise(() => {}), { latency: { stallAfterMs: 1e6 } })()', 0],
])('a program that %s ends by itself, with one plain line on standard error', async (_how, ending, code) => {
  expect(await runScript(SEND_THREE + ending)).toEqual({ code, stdout: '', stderr: expect.stringMatching(LINE) });
});

test('a crash still writes the final report', async () => {
  const { code, stderr } = await runScript(`${SEND_THREE} throw new Error('crash');`);
  expect([code, stderr]).toEqual([1, expect.stringContaining('[send] Processed 3 items')]);
});

test("items sent from the program's own exit listener are reported too", async () => {
  const { stderr } = await runScript(`${SEND_THREE} process.on('exit', () => { send(); send(); });`);
  const counts = [...stderr.matchAll(/Processed (\d+) items/g)].map((match) => Number(match[1]));
  expect(counts.reduce((sum, count) => sum + count)).toBe(5);
});

test('the reports come before the exit listener in which a logger writes out its buffer', async () => {
  const { stdout } = await runScript(`
    const buffer = [];
    process.on('exit', () => console.log(buffer.length));
    require('sinkmeter').registry.configure({ logger: { info: (line) => buffer.push(line), warn() {} } });
    ${SEND_THREE}`);
  expect(stdout).toBe('1\n');
});

test('importing starts no timer, adds no listener and loads no logger', async () => {
  const { stdout } = await runScript(`
    const state = () => JSON.stringify([process.eventNames().map((name) => process.listenerCount(name)), timers]);
    let timers = 0;
    require('node:async_hooks').createHook({ init: (id, type) => (timers += type === 'Timeout') }).enable();
    const before = state();
    require('sinkmeter');
    const same = state() === before;
    console.log(same, Object.keys(require.cache).some((path) => /tslog|reflect-metadata/.test(path) && /node_modules/.test(path)));`);
  expect(stdout).toBe('true false\n');
});

test('many registries and copies of the package share one exit listener and one default registry', async () => {
  const { stdout, stderr } = await runScript(`
    const before = process.listenerCount('exit');
    ${SEND_THREE}
    for (let index = 0; index < 20; index++) {
      for (const path of Object.keys(require.cache)) delete require.cache[path];
      const copy = require('sinkmeter');
      new copy.ThroughputTracker({ registry: new TrackerRegistry({ logger: false }) }).itemReceived();
      if (copy.registry !== registry) throw new Error('two default registries');
    }
    import('sinkmeter').then((esm) => {
      console.log(esm.registry === registry, process.listenerCount('exit') - before, process.listenerCount('SIGTERM'));
    });`);
  expect([stdout, stderr]).toEqual(['true 1 0\n', expect.stringMatching(LINE)]);
});

test('past the limit on unreported registries, the oldest reports early and none is lost', async () => {
  const { stdout } = await runScript(`
    const { TrackerRegistry, ThroughputTracker } = require('sinkmeter');
    let reports = 0;
    for (let index = 0; index < 1005; index++) {
      const registry = new TrackerRegistry({ logger: false });
      new ThroughputTracker({ registry, onReport: () => reports++ }).itemReceived();
    }
    console.log(reports);
    process.on('exit', () => console.log(reports));`);
  expect(stdout).toBe('5\n1005\n');
});

test.each([
  ['a pipe whose reader has gone', ''],
  ['closed by the program', 'require("node:fs").closeSync(2);'],
  ['ended by the program', 'process.stderr.end();'],
])('a standard error that is %s changes no result', async (_how, setUp) => {
  const program = `${setUp}
    const { instrument, registry } = require('sinkmeter');
    const send = instrument(function send() {}, { throughput: { reportBatchSize: 1 } });
    process.stdin.resume().on('end', async () => {
      for (let call = 0; call < 20; call++) await new Promise((resolve) => setImmediate(resolve, send()));
      console.log(registry.get('send').throughput.processed);
    });`;
  const child = spawn(process.execPath, ['--eval', program], { cwd: ROOT });
  await once(child.stderr.destroy(), 'close');
  child.stdin.end();
  const [output, [code]] = await Promise.all([child.stdout.toArray(), once(child, 'exit')]);
  expect([code, output.join('')]).toEqual([0, '20\n']);
});
