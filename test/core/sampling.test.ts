import { Latency, Throughput } from 'sinkmeter';
import { createRig } from '../support/rig';

function run(calls: number, durationOf: (call: number) => number) {
  let [ms, reads] = [0, 0];
  const rig = createRig({ clock: () => (reads++, ms) });
  class Sink {
    @Throughput({ registry: rig.registry, sampleEvery: 64, reportBatchSize: 30_000 })
    @Latency({ sampleEvery: 64 })
    send(call: number) {
      ms += durationOf(call);
    }
  }
  const sink = new Sink();
  for (let call = 0; call < calls; call++) sink.send(call);
  ms += 3_600_000;
  rig.registry.flush();
  return { ...rig, reads };
}

test('the clock is read on about one call in N, and item counts and batch reports stay exact', () => {
  const { reads, items, latency, reports } = run(64_000, () => 1 / 128);
  expect(reads / 2).toBeGreaterThan(900);
  expect(reads / 2).toBeLessThan(1100);
  expect(items('Sink.send')).toMatchObject({ received: 64_000, processed: 64_000, elapsedMs: 500 });
  expect(latency('Sink.send')?.meanMs).toBe(1 / 128);
  expect(reports.filter(({ kind }) => kind === 'throughput').map(({ run }) => run.count)).toEqual([
    30_000, 60_000, 64_000,
  ]);
});

test.each([0, 1, 63])('a slow call with a period of N is not missed (phase %i)', (phase) => {
  const { p50Ms, p99Ms } = run(256_000, (call) => (call % 64 === phase ? 100 : 1)).latency('Sink.send')!;
  expect([Math.round(p50Ms!), p99Ms]).toEqual([1, 100]);
});

test('sampled figures say that they are', () => {
  const { lines, registry } = run(1000, () => 1);
  expect(lines).toEqual([
    expect.stringMatching(/Processed 1,000 items in 1,000 milliseconds .*\(time estimated from a sample\)$/),
    expect.stringMatching(/\(a sample of about 1 call in 64\)$/),
  ]);
  expect(registry.get('Sink.send')?.estimated).toBe(true);
});

test('the first calls of many instances are no likelier to be picked than others', () => {
  const { registry, clock, latency } = createRig();
  class Connection {
    @Latency({ registry, sampleEvery: 64, name: () => 'db' })
    send(ms: number) {
      clock.advance(ms);
    }
  }
  for (let instance = 0; instance < 2000; instance++) {
    const connection = new Connection();
    for (let call = 0; call < 20; call++) connection.send(call === 0 ? 100 : 1);
  }
  expect(Math.round(latency('db')!.p90Ms!)).toBe(1);
});
