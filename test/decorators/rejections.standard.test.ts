import { runScript } from '../support/child';

const METHODS = {
  'a thenable that runs already': `function () {
    const promise = Promise.reject(new Error("boom"));
    return { isCanceled: false, cancel() {}, then: (a, b) => promise.then(a, b), catch: (b) => promise.catch(b) };
  }`,
  'an async method': 'async function () { throw new Error("boom"); }',
  'a method that returns a promise': 'function () { return Promise.reject(new Error("boom")); }',
  'a promise with extra members':
    'function () { return Object.assign(Promise.reject(new Error("boom")), { cancel() {} }); }',
};

const program = (method: string, options: string, use: string) => `
  const { instrument } = require('sinkmeter');
  const sink = instrument({ send: ${method} }, { throughput: { logger: false, ${options} }, latency: {} });
  let unhandled = 0;
  process.on('unhandledRejection', (error) => (unhandled += error.message === 'boom' ? 1 : 100));
  process.on('exit', () => console.log(unhandled));
  for (let call = 0; call < 3; call++) ${use};`;

describe.each(Object.entries(METHODS))('with %s', (_name, method) => {
  test.each(['', 'slowMs: 1e6'])(
    'an ignored rejection is unhandled once, and a caught one never {%s}',
    async (options) => {
      expect((await runScript(program(method, options, 'sink.send()'))).stdout).toBe('3\n');
      expect((await runScript(program(method, options, 'sink.send().catch(() => {})'))).stdout).toBe('0\n');
    },
  );
});

test('an ignored rejection still ends the process with its error', async () => {
  const { code, stderr } = await runScript(
    `require('sinkmeter').instrument(async function send() { throw new Error('boom'); })();`,
  );
  expect(code).toBe(1);
  expect(stderr).toMatch(/Error: boom/);
  expect(stderr).toMatch(/\[send\] Processed 0 items .*\(1 failed\)/);
});

test("a listener's or logger's rejection is never unhandled", async () => {
  const { code, stdout } = await runScript(`
    const { ThroughputTracker } = require('sinkmeter');
    const reject = async () => { throw new Error('boom'); };
    const tracker = new ThroughputTracker({ onReport: reject, logger: { info: reject, warn: reject } });
    tracker.itemReceived();
    tracker.close();
    setImmediate(() => console.log('alive'));`);
  expect([code, stdout]).toEqual([0, 'alive\n']);
});

test('metadata from reflect-metadata/no-conflict is kept, and the global Reflect is left alone', async () => {
  const { stdout } = await runScript(`
    const metadata = require('reflect-metadata/no-conflict');
    function send() {}
    metadata.defineMetadata('role', 'admin', send);
    console.log(metadata.getOwnMetadata('role', require('sinkmeter').instrument(send)), typeof Reflect.getMetadata);`);
  expect(stdout).toBe('admin undefined\n');
});

test("a rejection that is caught through a promise's extra member is not unhandled", async () => {
  const method = `function () {
    const promise = Promise.reject(new Error("boom"));
    return Object.assign(promise, { json: () => promise.then(JSON.parse) });
  }`;
  expect((await runScript(program(method, '', 'sink.send().json().catch(() => {})'))).stdout).toBe('0\n');
  expect((await runScript(program(method, '', 'sink.send().json()'))).stdout).toBe('3\n');
});
