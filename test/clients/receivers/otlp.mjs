import assert from 'node:assert/strict';
import { setTimeout as sleep } from 'node:timers/promises';
import { OTLPTraceExporter } from '@opentelemetry/exporter-trace-otlp-http';
import { BasicTracerProvider, BatchSpanProcessor } from '@opentelemetry/sdk-trace-base';
import { range, withReceiver } from '../harness/batching-cases.mjs';
import { startHttpReceiver } from '../harness/http-receiver.mjs';
import { until } from '../harness/wait.mjs';

const BATCH_SIZE = 50;

const EXPORTS = { name: 'otlp', methods: ['export'], count: (spans) => spans.length };
const BY_RESULT = { ...EXPORTS, callback: true, isFailure: (result) => result.code !== 0, closeMethod: 'shutdown' };

async function open() {
  const receiver = await startHttpReceiver({
    idsIn: (body) =>
      JSON.parse(body)
        .resourceSpans.flatMap(({ scopeSpans }) => scopeSpans)
        .flatMap(({ spans }) => spans.map(({ name }) => Number(name))),
  });
  const exporter = new OTLPTraceExporter({ url: `${receiver.origin}/v1/traces`, timeoutMillis: 60_000 });
  const processor = new BatchSpanProcessor(exporter, { maxExportBatchSize: BATCH_SIZE });
  const provider = new BasicTracerProvider({ spanProcessors: [processor] });
  const emit = (count) => range(count).forEach((id) => provider.getTracer('test').startSpan(String(id)).end());
  return Object.assign(receiver, { exporter, provider, emit });
}

export default {
  'an exporter whose callback gets a result': withReceiver(open, async ({ measure, assertCounts }, receiver) => {
    measure(receiver.exporter, BY_RESULT);
    receiver.statusFor = ([first]) => ((first / BATCH_SIZE) % 3 === 2 ? 400 : undefined);
    receiver.emit(600);
    // The processor rejects at the first batch that fails, and the exporter's shutdown waits for the others.
    await assert.rejects(receiver.provider.forceFlush());
    await receiver.exporter.shutdown();
    assert.deepEqual([receiver.stored(), receiver.turnedAway], [400, 200]);
    assertCounts('otlp.export', { processed: 400, failed: 200 });
  }),

  'the same without callback: true is warned of': withReceiver(open, async ({ measure, assertWarnings }, receiver) => {
    measure(receiver.exporter, EXPORTS);
    receiver.breakDown();
    receiver.emit(BATCH_SIZE);
    await until(() => receiver.turnedAway === BATCH_SIZE);
    await receiver.exporter.shutdown();
    assertWarnings(/^\[otlp\.export\] .*callback: true/);
  }),

  'a batch that the exporter sends again by itself': withReceiver(open, async ({ measure, assertCounts }, receiver) => {
    measure(receiver.exporter, BY_RESULT);
    receiver.failOnce();
    receiver.emit(120);
    await receiver.provider.forceFlush();
    await receiver.provider.shutdown();
    assert.deepEqual([receiver.stored(), receiver.turnedAway > 0], [120, true]);
    assertCounts('otlp.export', { processed: 120 });
  }),

  'a shutdown while a batch is at the receiver': withReceiver(open, async (tools, receiver) => {
    tools.measure(receiver.exporter, BY_RESULT);
    const release = receiver.hold();
    receiver.emit(70);
    const stopping = receiver.provider.shutdown();
    await sleep(20);
    tools.assertCounts('otlp.export', { processed: receiver.stored(), inFlight: 70 });
    release();
    await stopping;
    assert.deepEqual([receiver.stored(), tools.finalCounts('otlp.export')], [70, [[70, 0]]]);
  }),
};
