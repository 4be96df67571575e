import { runScript } from '../../support/child';

test('a context that lives on keeps no chain of finished calls alive', async () => {
  const { stdout, stderr } = await runScript(
    `
    const { Frame } = require('./dist/cjs/profile/recording/frame.js');
    const frames = [];
    const { activate } = Frame.prototype;
    Frame.prototype.activate = function (...args) { frames.push(new WeakRef(this)); activate.apply(this, args); };
    const profiler = require('sinkmeter/profile').startProfile();
    const relay = require('sinkmeter').instrument(async (left) => {
      await null;
      if (left > 0) return void relay(left - 1);
      setTimeout(() => {
        gc();
        process.stdout.write(JSON.stringify([frames.length, frames.filter((frame) => frame.deref()).length]));
        profiler.stop();
      }, 1);
    }, { latency: { logger: false } });
    relay(999);`,
    '--expose-gc',
  );
  expect(stderr).toBe('');
  const [made, alive] = JSON.parse(stdout);
  expect(made).toBe(1000);
  expect(alive).toBeLessThan(5);
});
