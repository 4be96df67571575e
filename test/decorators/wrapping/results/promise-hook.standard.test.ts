import { hooksSurviveStackOverflow } from '../../../../src/platform/stack-overflow';
import { runScript } from '../../../support/child';

const withHook = hooksSurviveStackOverflow() ? test : test.skip;

const SETUP = `
  const { instrument, registry } = require('sinkmeter');
  registry.configure({ logger: { info() {}, warn: console.log } });
  const measure = (send) => instrument({ send }, { throughput: { name: 'it' } });
  const runJobs = async (count) => { while (count-- > 0) await count; };`;

const COUNT_HOOKS = `
  const { promiseHooks } = require('node:v8');
  const { createHook } = promiseHooks;
  let hooks = 0;
  promiseHooks.createHook = (callbacks) => {
    const stop = createHook(callbacks);
    hooks++;
    return () => (hooks--, stop());
  };`;

withHook('the hook is on only while a method that returns promises is in use', async () => {
  const { stdout } = await runScript(`${COUNT_HOOKS} ${SETUP}
    (async () => {
      const seen = {};
      await measure(async () => 1).send();
      measure(function () {}).send();
      seen.otherMethods = hooks;
      let end;
      const pending = measure(() => new Promise((resolve) => (end = resolve))).send();
      await runJobs(5000);
      seen.pending = hooks;
      end();
      await pending;
      const plain = measure(() => 1);
      for (let call = 0; call < 5000; call++) await plain.send();
      seen.afterwards = hooks;
      measure(() => new Promise(() => {})).send();
      await runJobs(1_000_001);
      seen.neverSettled = hooks;
      console.log(JSON.stringify(seen));
    })();`);
  expect(JSON.parse(stdout)).toEqual({ otherMethods: 0, pending: 1, afterwards: 0, neverSettled: 0 });
});

withHook.each([
  ['', ''],
  [', on a Node with no getBuiltinModule', 'delete process.getBuiltinModule;'],
])('an ignored rejection ends the process also after the hook has been off%s', async (_where, prelude) => {
  const { code, stderr } = await runScript(`${prelude} ${SETUP}
    const sink = measure((fails) => (fails ? Promise.reject(new Error('boom')) : Promise.resolve()));
    sink.send(false).then(() => runJobs(5000)).then(() => setImmediate(() => sink.send(true)));`);
  expect([code, stderr]).toEqual([1, expect.stringContaining('Error: boom')]);
});

const LOGGED =
  '[it.send] A returned promise failed, so its error is logged here, in case nothing else handles it: boom\n';

test('a promise that is older than the hook is not reported as unhandled, and its error is logged', async () => {
  const { code, stdout } = await runScript(`${SETUP}
    const ready = Promise.reject(new Error('boom'));
    ready.catch(() => {});
    measure(() => ready).send();`);
  expect([code, stdout]).toEqual([0, LOGGED]);
});

test('in a runtime with no hooks, a rejection is logged once for each stage and never ends the process', async () => {
  const { code, stdout } = await runScript(`
    require('node:v8').promiseHooks.createHook = () => { throw new Error('not implemented'); };
    ${SETUP}
    const sink = measure(() => Promise.reject(new Error('boom')));
    for (let call = 0; call < 3; call++) sink.send();`);
  expect([code, stdout]).toEqual([0, LOGGED]);
});

test("a Bluebird promise's error is logged only if the caller does not listen", async () => {
  const program = (use: string) => `${SETUP}
    const original = require('bluebird').reject(new Error('boom'));
    const result = measure(() => original).send();
    if (result !== original) throw new Error('replaced');
    ${use}`;
  expect((await runScript(program('result.catch(() => {})'))).stdout).toBe('');
  expect((await runScript(program(''))).stdout).toBe(LOGGED);
});

test('a stack overflow that other code catches after a measured call stays caught', async () => {
  const { code, stdout } = await runScript(`${SETUP}
    measure(() => 1).send();
    const descend = async () => 1 + (await descend());
    descend().catch((error) => console.log(error.name));`);
  expect([code, stdout]).toEqual([0, 'RangeError\n']);
});
