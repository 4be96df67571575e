import { Latency, registry as defaultRegistry, Throughput, TrackerRegistry } from 'sinkmeter';
import { createRig } from '../support/rig';

function sinkIn(registry?: TrackerRegistry) {
  class Sink {
    @Throughput({ registry })
    @Latency()
    send(work = () => {}) {
      work();
      return 'sent';
    }
  }
  return new Sink();
}

afterEach(() => jest.useRealTimers());

test("the default registry can be configured after classes are defined, and follows Jest's fake timers", () => {
  const sink = sinkIn();
  const { logger, lines } = createRig();
  defaultRegistry.configure({ logger });
  jest.useFakeTimers();
  for (let call = 0; call < 4; call++) sink.send(() => jest.advanceTimersByTime(250));
  defaultRegistry.flush();
  expect(lines).toEqual([
    '[Sink.send] Processed 4 items in 1,000 milliseconds at 0.004 items/milliseconds',
    '[Sink.send] Latency of 4 calls: mean 250 ms, p50 250 ms, p90 250 ms, p99 250 ms, max 250 ms',
  ]);
});

test('a snapshot is plain JSON, and reading changes nothing', () => {
  const { registry, clock, reports } = createRig();
  const sink = sinkIn(registry);
  for (let call = 0; call < 5; call++) sink.send(() => clock.advance(2));
  const snapshot = registry.snapshot();
  expect(JSON.parse(JSON.stringify(snapshot))).toStrictEqual(snapshot);
  expect([registry.snapshot(), registry.get('Sink.send'), reports]).toEqual([snapshot, snapshot.stages[0], []]);
  expect([snapshot.version, registry.get('other')]).toEqual([1, undefined]);
});

test('flush ends the runs and keeps the totals, and a removed listener hears no more', () => {
  const { registry, items } = createRig();
  const listener = jest.fn();
  const remove = registry.onReport(listener);
  const sink = sinkIn(registry);
  sink.send();
  registry.flush();
  registry.flush();
  remove();
  sink.send();
  registry.flush();
  expect([listener.mock.calls.length, items('Sink.send')?.processed]).toEqual([2, 2]);
});

test('a new clock ends the runs under way, so that no time mixes two clocks', () => {
  const { registry, clock, items } = createRig();
  const sink = sinkIn(registry);
  sink.send(() => clock.advance(5));
  registry.configure({ clock: () => clock.ms + 1e9 });
  sink.send(() => clock.advance(7));
  expect(items('Sink.send')?.elapsedMs).toBe(12);
});

test.each([
  ['throws', () => JSON.parse('')],
  ['gives NaN', () => NaN],
])('a clock that %s warns once and leaves results and counts alone', (_how, clock) => {
  const { registry, warnings, items } = createRig({ clock });
  const sink = sinkIn(registry);
  expect([sink.send(), sink.send(), sink.send()]).toEqual(['sent', 'sent', 'sent']);
  expect(items('Sink.send')).toMatchObject({ processed: 3, elapsedMs: 0, ratePerSecond: 0 });
  expect(warnings).toEqual([expect.stringContaining('The clock failed, so times may be wrong')]);
});

test('a wrong option throws, and changes nothing', () => {
  const { registry, lines } = createRig();
  expect(() => new TrackerRegistry({ metrics: true as never })).toThrow(
    'new TrackerRegistry: metrics must be "all" or "labelled", got true',
  );
  expect(() => registry.configure({ logger: false, clok: 1 } as never)).toThrow(
    'registry.configure: unknown option clok',
  );
  sinkIn(registry).send();
  registry.flush();
  expect(lines).toHaveLength(2);
});
