import { runScript } from '../support/child';

test.each(['reportIntervalMs', 'stallAfterMs'])("the timer of %s runs in no caller's async context", async (option) => {
  const { stdout } = await runScript(`
    const { instrument } = require('sinkmeter');
    const requests = new (require('node:async_hooks').AsyncLocalStorage)();
    const alive = setInterval(() => {}, 1000);
    const log = () => { console.log(requests.getStore()); process.removeAllListeners('exit'); process.exit(); };
    const save = instrument(() => new Promise(() => {}), { name: 's', logger: { info: log, warn: log }, ${option}: 5 });
    requests.run('the first request', save);`);
  expect(stdout).toBe('undefined\n');
});

test('loading leaves no async resource for a tool that looks for open handles to find', async () => {
  const { stdout } = await runScript(`
    const open = new Set();
    const init = (id, type) => type === 'sinkmeter' && open.add(id);
    require('node:async_hooks').createHook({ init, destroy: (id) => open.delete(id) }).enable();
    require('sinkmeter');
    setImmediate(() => setImmediate(() => console.log(open.size)));`);
  expect(stdout).toBe('0\n');
});
