// Very many calls: the counts stay exact, and the heap stays where it was.
import assert from 'node:assert/strict';
import { createMetricProducer, Latency, registry, Throughput } from 'sinkmeter';
import { asyncLoop, decorate, sinkClass, startSdk, syncLoop } from '../../subjects.mjs';
import { bytesInUse, expectBytes } from '../heap.mjs';

const expectTotal = startSdk([createMetricProducer()]);
registry.configure({ logger: false, metrics: 'all' });

let total = 0;
for (const [name, calls, loop] of [
  ['Synchronous', 100e6, syncLoop],
  ['Async', 10e6, asyncLoop],
]) {
  const run = loop(decorate(sinkClass({ name, async: loop === asyncLoop }), Throughput(), Latency()));
  await run(calls / 10);
  const early = await bytesInUse();
  await run(calls - calls / 10);
  const grown = (await bytesInUse()) - early;

  const { throughput, latency } = registry.get(`${name}.send`);
  assert.deepEqual([throughput.received, throughput.processed, latency.count], [calls, calls, calls]);
  total += calls;
  for (const metric of ['items.processed', 'items.duration']) await expectTotal(metric, total);
  expectBytes(`${name}, ${calls / 1e6} million calls counted exactly; growth after the first tenth`, grown, 1e6);
}
