// Many calls at once, and many instances in turn.
import assert from 'node:assert/strict';
import { disposable, Latency, registry, Throughput } from 'sinkmeter';
import { decorate } from '../../subjects.mjs';
import { bytesInUse, expectBytes } from '../heap.mjs';

registry.configure({ logger: false });

function relay(name) {
  class Relay {
    async send(work) {
      await work;
    }
  }
  return decorate(Relay, Throughput({ name }), Latency());
}

async function holdInFlight(sink, calls) {
  let open;
  const gate = new Promise((resolve) => (open = resolve));
  const pending = Array.from({ length: calls }, () => sink.send(gate));
  assert.equal(registry.get('in flight').throughput.inFlight, calls);
  open();
  await Promise.all(pending);
}

const sink = new (relay('in flight'))();
await holdInFlight(sink, 1000);
const before = await bytesInUse();
await holdInFlight(sink, 100_000);
assert.equal(registry.get('in flight').throughput.processed, 101_000);
expectBytes('100,000 calls in flight at once; left afterwards', (await bytesInUse()) - before, 1e6);

for (const [stage, name] of [
  ['fixed name', 'fixed name'],
  ['name from the instance', () => 'name from the instance'],
]) {
  const Relay = relay(name);
  const watched = [];
  const useOnce = async (index) => {
    const instance = new Relay();
    await instance.send();
    if (index % 10 === 0) await disposable(instance)[Symbol.asyncDispose]();
    if (index % 999 === 0) watched.push(new WeakRef(instance));
  };
  for (let index = 0; index < 100_000; index++) await useOnce(index);
  const early = await bytesInUse();
  for (let index = 100_000; index < 1e6; index++) await useOnce(index);
  const grown = (await bytesInUse()) - early;
  assert.equal(registry.get(stage).throughput.processed, 1e6);
  assert.equal(watched.filter((reference) => reference.deref()).length, 0);
  expectBytes(`A million instances (${stage}), none kept alive; growth after the first tenth`, grown, 1e6);
}
