// A batching sink whose items are never written, and many such sinks in turn.
import assert from 'node:assert/strict';
import { InstrumentedSink, Latency, registry, Throughput } from 'sinkmeter';
import { decorate } from '../../subjects.mjs';
import { bytesInUse, expectBytes } from '../heap.mjs';

registry.configure({ logger: false });

function batchingSink(name, options) {
  class Sink extends InstrumentedSink {
    send() {}
  }
  const write = Throughput({ name: `${name}.write`, count: (rows) => rows })(Sink.prototype, 'write', { value() {} });
  Object.defineProperty(Sink.prototype, 'write', write);
  return decorate(Sink, Throughput({ name, finishedBy: 'write', ...options }), Latency());
}

for (const [name, options] of [
  ['no attributes', {}],
  ['8 sets of attributes', { attributes: (item) => ({ tenant: item & 7 }) }],
]) {
  const sink = new (batchingSink(name, options))();
  for (let item = 0; item < 1e6; item++) sink.send(item);
  const early = await bytesInUse();
  for (let item = 1e6; item < 1e7; item++) sink.send(item);
  const grown = (await bytesInUse()) - early;
  assert.equal(registry.get(name).throughput.inFlight, 1e7);
  sink.write(1e7);
  assert.equal(registry.get(name).throughput.processed, 1e7);
  expectBytes(`Ten million items that wait for a batch (${name}); growth after the first tenth`, grown, 1e6);
}

const Sink = batchingSink('in turn');
function useOnce(index) {
  const sink = new Sink();
  sink.send();
  if (index % 2 === 0) sink.write(1);
  if (index % 10 === 0) sink[Symbol.dispose]();
}
for (let index = 0; index < 100_000; index++) useOnce(index);
const early = await bytesInUse();
for (let index = 100_000; index < 1e6; index++) useOnce(index);
const grown = (await bytesInUse()) - early;
assert.equal(registry.get('in turn').throughput.processed, 500_000);
expectBytes('A million batching sinks, half with an item left; growth after the first tenth', grown, 1e6);
