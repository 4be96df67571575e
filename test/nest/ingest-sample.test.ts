import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { ROOT, runSample } from '../support/child';

const counted = (stdout: string) => stdout.match(/\[[\w.]+\] (\w+ [\d,]+ \w+(?= in)|Latency of [\d,]+ calls?)/g);

it('the ingest sample serves exact metrics, and reports the batch that it stores at shutdown', async () => {
  const { code, stdout, stderr } = await runSample('nest-ingest/main', { NO_COLOR: '1', REQUESTS: '4' });
  expect([code, stderr]).toEqual([0, '']);
  expect(stdout.replaceAll(',otel_scope_name="sinkmeter"', '').split('\n')).toEqual(
    expect.arrayContaining([
      'items_received_total{items_type="events",topic="clicks"} 100',
      'items_processed_total{items_type="events",topic="orders"} 98',
      'items_failed_total{items_type="events",topic="orders",error_type="_OTHER"} 2',
      'items_processed_total{items_type="warehouse"} 192',
      'items_duration_count{items_type="warehouse"} 3',
    ]),
  );
  expect(stdout).toMatch(/^IngestController\.post .* 4$/m);
  // Four rows are still in the writer's buffer when the status is read.
  expect(stdout).toMatch(/^WarehouseWriter\.add .* 4 +192$/m);
  expect(counted(stdout).sort()).toEqual([
    '[IngestService.accept] Latency of 200 calls',
    '[IngestService.accept] Processed 196 events',
    '[WarehouseClient.insert] Latency of 4 calls',
    '[WarehouseClient.insert] Processed 196 rows',
    '[WarehouseWriter.add] Latency of 196 calls',
    '[WarehouseWriter.add] Processed 196 rows',
    '[WarehouseWriter.write] Processed 196 rows',
  ]);
});

it('the ingest sample stores every accepted event when SIGTERM comes in the middle of its traffic', async () => {
  const env = { ...process.env, NO_COLOR: '1', REQUESTS: '1000' };
  const child = spawn(process.execPath, ['.build/samples/nest-ingest/main.js'], { cwd: ROOT, env, timeout: 50_000 });
  const closed = once(child, 'close');
  let stdout = '';
  const url = await new Promise<string>((resolve) => {
    child.stdout.on('data', (chunk) => {
      const match = /Metrics are at (\S+)\/metrics/.exec((stdout += chunk));
      if (match) resolve(match[1]);
    });
  });
  try {
    const headers = { 'content-type': 'application/json', connection: 'close' };
    const response = await fetch(`${url}/events/manual`, { method: 'POST', headers, body: '[{"id":1},{},null]' });
    expect(await response.json()).toEqual({ accepted: 1 });
    expect((await fetch(`${url}/status`, { headers: { connection: 'close' } })).status).toBe(403);
  } finally {
    child.kill('SIGTERM');
  }
  expect(await closed).toEqual([null, 'SIGTERM']);
  const accepted = /\[IngestService\.accept\] Processed ([\d,]+) events/.exec(stdout)[1];
  expect(counted(stdout)).toContain(`[WarehouseClient.insert] Processed ${accepted} rows`);
});
