import { execFile } from 'node:child_process';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { SAMPLES } from './prometheus-rig';

async function promtool(...args: string[]) {
  const { stdout, stderr } = await promisify(execFile)('promtool', args).catch((error) => {
    throw new Error(`${error.message}\n${error.stdout}`);
  });
  return stdout + stderr;
}

it('promtool passes the configuration', async () => {
  expect(await promtool('check', 'config', join(SAMPLES, 'prometheus.yml'))).toContain('SUCCESS: 1 rule files found');
});

it('promtool passes the rules', async () => {
  expect(await promtool('check', 'rules', join(SAMPLES, 'alerts.yml'))).toContain('SUCCESS: 3 rules found');
});

it('each alert fires and stays quiet when it should', async () => {
  expect(await promtool('test', 'rules', join(__dirname, 'alert-cases.yml'))).toContain('SUCCESS');
});
