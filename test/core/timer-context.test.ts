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
