import { hooksSurviveStackOverflow } from '../../src/platform/stack-overflow';
import { runScript } from '../support/child';

const REJECTED = 'Promise.reject(new Error("boom"))';

/** Methods whose caller gets a derived promise, so that it can be certain that nobody listens. */
const CERTAIN = {
  'an async method': 'async function () { throw new Error("boom"); }',
  'a method that returns a promise': `function () { return ${REJECTED}; }`,
};

/** Methods whose caller gets the very object, to which the engine may listen unseen. */
const UNCERTAIN = {
  'a thenable that runs already': `function () {
    const promise = ${REJECTED};
    return { isCanceled: false, cancel() {}, then: (a, b) => promise.then(a, b), catch: (b) => promise.catch(b) };
  }`,
  'a promise with extra members': `function () { return Object.assign(${REJECTED}, { cancel() {} }); }`,
};

/** Prints the number of unhandled rejections, and the number of warnings. */
const program = (method: string, options: string, use: string) => `
  const { instrument, registry } = require('sinkmeter');
  const sink = instrument({ send: ${method} }, { throughput: { logger: false, ${options} }, latency: {} });
  let [unhandled, warnings] = [0, 0];
  registry.onWarning(({ message }) => (warnings += message.endsWith('nothing else handles it: boom') ? 1 : 100));
  process.on('unhandledRejection', (error) => (unhandled += error.message === 'boom' ? 1 : 100));
  process.on('exit', () => console.log(unhandled, warnings));
  for (let call = 0; call < 3; call++) setTimeout(() => { ${use}; });`;

const printed = async (...parts: Parameters<typeof program>) => (await runScript(program(...parts))).stdout;

// With no promise hook, a rejection of a method that is not async is always logged. The hook's own tests cover that.
const withHook = hooksSurviveStackOverflow() ? describe : describe.skip;

withHook.each(['', 'slowMs: 1e6'])('with the options {%s}', (options) => {
  test.each(Object.entries(CERTAIN))(
    'an ignored rejection of %s is unhandled once, and a caught one never',
    async (_name, method) => {
      expect(await printed(method, options, 'sink.send()')).toBe('3 0\n');
      expect(await printed(method, options, 'sink.send().catch(() => {})')).toBe('0 0\n');
    },
  );

  test.each(Object.entries(UNCERTAIN))(
    'an ignored rejection of %s is logged, and a caught one is not',
    async (_name, method) => {
      expect(await printed(method, options, 'sink.send()')).toBe('0 1\n');
      expect(await printed(method, options, 'sink.send().catch(() => {})')).toBe('0 0\n');
    },
  );
});

test('a rejection that a Proxy around an async method handles is not unhandled', async () => {
  const method = `new Proxy(${CERTAIN['an async method']}, {
    apply(target) { const sent = target(); sent.catch(() => {}); return sent; },
  })`;
  expect(await printed(method, '', 'sink.send()')).toMatch(/^0 /);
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
  expect(await printed(method, '', 'sink.send().json().catch(() => {})')).toMatch(/^0 /);
  expect(await printed(method, '', 'sink.send().json()')).toMatch(/^3 /);
});
