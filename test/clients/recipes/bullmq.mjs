// Runs the manual's BullMQ worker against a real Redis, and compares its report with the queue's own counts.
import assert from 'node:assert/strict';
import { execFile } from 'node:child_process';
import { mkdirSync, mkdtempSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { promisify } from 'node:util';
import { Section } from '../../support/manual-page.js';
import { FOLDER } from '../harness/install.mjs';

const LIMIT_MS = 120_000;
const JOBS = Array.from({ length: 10 }, (_, id) => ({ name: 'welcome', data: id === 4 ? {} : { to: `user ${id}` } }));

export async function followBullmqRecipe(redisPort) {
  const section = new Section('recipes.md', 'Measure a BullMQ worker');
  const folder = mkdtempSync(join(tmpdir(), 'sinkmeter-bullmq-'));
  writeFileSync(join(folder, 'package.json'), '{ "type": "module" }');
  mkdirSync(join(folder, 'node_modules'));
  symlinkSync(join(FOLDER, '../..'), join(folder, 'node_modules/sinkmeter'));
  symlinkSync(join(FOLDER, 'node_modules/bullmq'), join(folder, 'node_modules/bullmq'));
  section.save(folder, (text) => {
    assert.match(text, /host: '127.0.0.1', port: 6379/);
    return text.replace('6379', redisPort);
  });

  // Loaded here, because the runner imports this file before it has installed the libraries.
  const { Queue } = await import('bullmq');
  const queue = new Queue('mail', { connection: { host: '127.0.0.1', port: Number(redisPort) } });
  const options = { cwd: folder, timeout: LIMIT_MS, killSignal: 'SIGKILL' };
  const worker = promisify(execFile)(process.execPath, ['worker.js'], options);
  try {
    await Promise.race([worker, queue.addBulk(JOBS)]);
    while ((await queue.getJobCountByTypes('completed', 'failed')) < JOBS.length) {
      await Promise.race([worker, sleep(50)]);
      assert.equal(worker.child.exitCode, null, 'The worker ended before its jobs were done.');
    }
    worker.child.kill('SIGTERM');
    section.assertShown((await worker).stderr);
    assert.deepEqual(await queue.getJobCounts('completed', 'failed'), { completed: 9, failed: 1 });
    assert.equal((await queue.getCompleted())[0].returnvalue, 'sent');
  } finally {
    worker.child.kill('SIGKILL');
    await queue.close();
    rmSync(folder, { recursive: true });
  }
}
