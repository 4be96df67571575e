// The size of a stage, and the limit on their number.
import assert from 'node:assert/strict';
import {
  createMetricProducer,
  flush,
  instrument,
  Latency,
  LatencyTracker,
  Throughput,
  ThroughputTracker,
  TrackerRegistry,
} from 'sinkmeter';
import { decorate, sinkClass } from '../../subjects.mjs';
import { bytesInUse, expectBytes } from '../heap.mjs';

const STAGES = 900;

const registry = new TrackerRegistry({ logger: false, metrics: 'all' });
const producer = createMetricProducer(registry);
const classes = Array.from({ length: STAGES }, (_, index) => sinkClass({ name: `Sink${index}` }));

const bare = await bytesInUse();
for (const Class of classes) decorate(Class, Throughput({ registry }), Latency());
expectBytes('A method with both decorators, never called', ((await bytesInUse()) - bare) / STAGES, 4000);

// As large as a stage gets without attributes: many runs, and a report in the middle of the last.
for (const Class of classes) {
  const sink = new Class();
  const tracker = new LatencyTracker({ registry, name: `${Class.name}.send` });
  for (let run = 0; run < 256; run++) {
    registry.flush();
    for (let item = 0; item < 5; item++) sink.send(item);
  }
  tracker.report();
}
await producer.collect();
expectBytes('The same in use, with metrics, after 256 runs', ((await bytesInUse()) - bare) / classes.length, 100_000);

// An ordinary stage: calls of 2 to 40 ms for a few minutes, with a report and a second run on the way.
let now = 0;
const ordinary = new TrackerRegistry({ logger: false, metrics: 'all', clock: () => now });
const ordinaryProducer = createMetricProducer(ordinary);
const ORDINARY_STAGES = 300;
const beforeOrdinary = await bytesInUse();
const stages = Array.from({ length: ORDINARY_STAGES }, (_, index) => {
  const options = { registry: ordinary, name: `stage ${index}` };
  const send = instrument((ms) => (now += ms), options);
  for (let call = 0; call < 12_000; call++) {
    send(2 + ((call * 7.31) % 38));
    if (call === 2000) flush(send);
    if (call === 4000) new LatencyTracker(options).report();
  }
  return send;
});
await ordinaryProducer.collect();
const ordinaryBytes = ((await bytesInUse()) - beforeOrdinary) / stages.length;
expectBytes('A stage whose calls take 2 to 40 ms, with metrics and recent figures', ordinaryBytes, 30_000);

// So many that the code which the engine compiles meanwhile is no part of the figure.
const UNUSED_STAGES = 9000;
const unused = new TrackerRegistry();
const empty = await bytesInUse();
for (let index = 0; index < UNUSED_STAGES; index++) {
  for (const Tracker of [ThroughputTracker, LatencyTracker]) new Tracker({ registry: unused, name: `stage ${index}` });
}
expectBytes('A stage of two trackers, never called', ((await bytesInUse()) - empty) / UNUSED_STAGES, 4000);

const warnings = [];
const capped = new TrackerRegistry({ logger: { info() {}, warn: (line) => warnings.push(line) } });
let next = 0;
const Tenant = decorate(sinkClass(), Throughput({ registry: capped, name: () => `tenant ${next++}` }));
// A WeakMap keeps the size that it reached between two collections, so those come at even intervals here.
async function addNames(count) {
  for (let index = 1; index <= count; index++) {
    new Tenant().send(1);
    if (index % 10_000 === 0) await bytesInUse();
  }
}
await addNames(100_000);
const full = await bytesInUse();
await addNames(100_000);
const grown = (await bytesInUse()) - full;
assert.equal(capped.snapshot().stages.length, 10_001);
assert.deepEqual([capped.get('sinkmeter.overflow').throughput.processed, warnings.length], [190_000, 1]);
expectBytes(
  '200,000 names give 10,000 stages, one overflow stage and one warning; growth in the second half',
  grown,
  1e6,
);

// Had these been collected on the way, the figures above would be too small.
assert.deepEqual([registry.snapshot().stages.length, unused.snapshot().stages.length], [classes.length, UNUSED_STAGES]);
await producer.collect();
await ordinaryProducer.collect();
assert.equal(stages.length, ordinary.snapshot().stages.length);
