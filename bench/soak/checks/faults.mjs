// Broken outputs under load: the program's results and the counts are those of a run with none.
import assert from 'node:assert/strict';
import { fork } from 'node:child_process';
import { once } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import { MeterProvider, PeriodicExportingMetricReader } from '@opentelemetry/sdk-metrics';
import { Latency, Throughput, TrackerRegistry } from 'sinkmeter';
import { decorate, sinkClass } from '../../subjects.mjs';
import { bytesInUse, expectBytes } from '../heap.mjs';

const CALLS = 1e6;

const fail = () => assert.fail('broken on purpose');
const hang = () => new Promise(() => {});
const loggerThat = (act) => ({ logger: { info: act, warn() {} } });

function exporterThat(act) {
  const exporter = { export: act, forceFlush: async () => {}, shutdown: async () => {} };
  const reader = new PeriodicExportingMetricReader({ exporter, exportIntervalMillis: 10, exportTimeoutMillis: 10 });
  return { logger: false, meterProvider: new MeterProvider({ readers: [reader] }) };
}

async function sendAll(Class, afterATenth) {
  const sink = new Class();
  for (let item = 0; item < CALLS; item++) {
    sink.send(item);
    if (item % 10_000 === 0) await sleep(2);
    if (item === CALLS / 10) await afterATenth?.();
  }
  return sink.sum;
}

// The check runs in a child whose standard error is a pipe that no one reads any more.
if (!process.send) {
  const child = fork(new URL(import.meta.url), { stdio: ['ignore', 'inherit', 'pipe', 'ipc'] });
  child.stderr.destroy();
  const [code] = await once(child, 'exit');
  process.exit(code ?? 1);
}
process.on('uncaughtException', (error) => {
  console.log('BROKEN', error);
  process.exit(1);
});

const expected = await sendAll(sinkClass());
for (const [what, options] of Object.entries({
  'A logger that throws': () => loggerThat(fail),
  'A logger that hangs': () => loggerThat(hang),
  'An exporter that throws': () => exporterThat(fail),
  'An exporter that hangs': () => exporterThat(hang),
  'A closed standard error': () => ({}),
})) {
  const registry = new TrackerRegistry({ metrics: 'all', ...options() });
  const Class = decorate(sinkClass(), Throughput({ registry, reportBatchSize: 100 }), Latency());
  let early;
  assert.equal(await sendAll(Class, async () => (early = await bytesInUse())), expected);
  const { throughput, latency } = registry.get('Sink.send');
  assert.deepEqual([throughput.processed, throughput.failed, latency.count], [CALLS, 0, CALLS]);
  expectBytes(`${what} changes no result or count; growth`, (await bytesInUse()) - early, 1e6);
}
