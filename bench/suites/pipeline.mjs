// The pipeline of `npm start`, with its decorators and with decorators that do nothing. One operation is one row.
import assert from 'node:assert/strict';
import { mkdtempSync, rmSync } from 'node:fs';
import { createRequire } from 'node:module';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { startSdk } from '../subjects.mjs';

const require = createRequire(import.meta.url);

const NO_SINKMETER = {
  Throughput: () => () => {},
  Latency: () => () => {},
  disposable: (sink) => Object.assign(sink, { [Symbol.asyncDispose]: async () => sink.close?.() }),
};

async function pipelineCase(verify) {
  const { readLines, runPipeline } = require('../../.build/samples/zipcodes/pipeline.js');
  const lines = await readLines();
  assert.equal(lines.length, 42_049);
  const folder = mkdtempSync(join(tmpdir(), 'sinkmeter-bench-'));
  process.on('exit', () => rmSync(folder, { recursive: true }));
  return { run: () => runPipeline(lines, join(folder, 'out.gz')), operations: lines.length, samples: 5, verify };
}

export const cases = {
  'without decorators'() {
    require.cache[require.resolve('sinkmeter')] = { loaded: true, exports: NO_SINKMETER };
    return pipelineCase();
  },
  'with decorators'() {
    const { createMetricProducer, registry } = require('sinkmeter');
    registry.configure({ logger: false });
    const expectTotal = startSdk([createMetricProducer()]);
    return pipelineCase((rows) => expectTotal('items.processed', 3 * rows));
  },
};

export const targets = [{ of: 'with decorators', against: 'without decorators', atMost: 1.03 }];
