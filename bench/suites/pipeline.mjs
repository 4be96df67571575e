// The pipeline of `npm start`, with its decorators and with decorators that do nothing. One operation is one row.
// The other cases find its bottleneck by experiment: one step answers from memory, for all of its calls or for half.
import assert from 'node:assert/strict';
import { mkdtempSync, rmSync } from 'node:fs';
import { createRequire } from 'node:module';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { startSdk } from '../subjects.mjs';

const require = createRequire(import.meta.url);

const NO_SINKMETER = {
  InstrumentedSink: class {
    async [Symbol.asyncDispose]() {
      await this.close();
    }
  },
  Throughput: () => () => {},
  Latency: () => () => {},
  disposable: (sink) => Object.assign(sink, { [Symbol.asyncDispose]: async () => sink.close?.() }),
};

async function pipelineCase({ verify, samples = 5 } = {}) {
  const { readLines, runPipeline } = require('../../.build/samples/zipcodes/pipeline.js');
  const lines = await readLines();
  assert.equal(lines.length, 42_049);
  const folder = mkdtempSync(join(tmpdir(), 'sinkmeter-bench-'));
  process.on('exit', () => rmSync(folder, { recursive: true }));
  return { run: () => runPipeline(lines, join(folder, 'out.gz')), operations: lines.length, samples, verify };
}

function withoutDecorators() {
  require.cache[require.resolve('sinkmeter')] = { loaded: true, exports: NO_SINKMETER };
}

/** The pipeline with one in `every` calls of a step at no cost. The warm-up runs give the results that it remembers. */
function spedUp(className, method, keyOf, every) {
  withoutDecorators();
  const { prototype } = require('../../.build/samples/zipcodes/stages.js')[className];
  const original = prototype[method];
  const results = new Map();
  let calls = 0;
  prototype[method] = function (input) {
    if (calls++ % every !== 0) return original.call(this, input);
    const key = keyOf(input);
    if (!results.has(key)) results.set(key, original.call(this, input));
    return results.get(key);
  };
  return pipelineCase({ samples: 1 });
}

export const cases = {
  'without decorators'() {
    withoutDecorators();
    return pipelineCase();
  },
  'with decorators'() {
    const { createMetricProducer, registry } = require('sinkmeter');
    registry.configure({ logger: false });
    const expectTotal = startSdk([createMetricProducer()]);
    return pipelineCase({ verify: (rows) => expectTotal('items.processed', 3 * rows) });
  },
  'parsing halved': () => spedUp('Parser', 'parse', (line) => line, 2),
  'parsing free': () => spedUp('Parser', 'parse', (line) => line, 1),
  'lookup free': () => spedUp('HubService', 'lookUp', (rows) => rows[0].zip, 1),
  'writing free': () => spedUp('GzipWriter', 'write', () => 'any batch', 1),
};

export const targets = [
  { of: 'with decorators', against: 'without decorators', atMost: 1.03 },
  ...['parsing halved', 'parsing free', 'lookup free', 'writing free'].map((of) => ({
    of,
    against: 'without decorators',
  })),
];
