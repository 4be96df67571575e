import { Latency, LatencyTracker, Throughput, ThroughputTracker } from 'sinkmeter';
import { createRig, deferred } from '../support/rig';

beforeEach(() => jest.useFakeTimers());
afterEach(() => jest.useRealTimers());

describe('slowMs', () => {
  test.each([
    ['@Latency', Latency, {}],
    ['@Throughput', Throughput, {}],
    ['@Latency with sampling', Latency, { sampleEvery: 1000 }],
  ])('on %s warns at most once a second, with the number held back, and never of arguments', (_name, Meter, more) => {
    const { registry, clock, warnings } = createRig();
    class Sink {
      @Meter({ registry, slowMs: 100, ...more })
      send(ms: number, _secret: string) {
        clock.advance(ms);
      }
    }
    for (const ms of [100, 250, 300, 300, 50, 400]) new Sink().send(ms, 'hunter2');
    expect(warnings).toEqual([
      '[Sink.send] Slow call: 250 ms, over the limit of 100 ms',
      '[Sink.send] Slow call: 400 ms, over the limit of 100 ms (2 more held back since the last warning)',
    ]);
  });

  test('on a tracker leaves the calls that were held back to the final line', () => {
    const { registry, lines, warnings } = createRig();
    const tracker = new LatencyTracker({ registry, name: 'db', slowMs: 10 });
    for (const ms of [20, 30, 40]) tracker.record(ms);
    tracker.close();
    expect([warnings.length, lines]).toEqual([1, [expect.stringMatching(/ \(2 more slow since the last warning\)$/)]]);
  });
});

describe('stallAfterMs', () => {
  test.each([1, 64])('times a stall from the last item, with sampleEvery %d and across a close', (sampleEvery) => {
    const { registry, warnings } = createRig({ clock: undefined });
    const tracker = new ThroughputTracker({ registry, name: 's', sampleEvery, stallAfterMs: 500 });
    tracker.itemsReceived(6);
    for (let item = 0; item < 5; item++) tracker.itemProcessed();
    jest.advanceTimersByTime(500);
    expect(warnings).toEqual(['[s] Stalled: 1 in flight, and none has finished for 500 ms']);
    jest.advanceTimersByTime(1000);
    tracker.close();
    tracker.itemProcessed();
    expect(warnings.slice(1)).toEqual(['[s] Recovered after a stall of 1.5 s']);
  });

  test('warns once while nothing finishes, says when something does, and can warn again', async () => {
    const { registry, warnings } = createRig({ clock: undefined });
    class Sink {
      @Throughput({ registry, stallAfterMs: 5000 })
      async send(work: Promise<void>) {
        await work;
      }
    }
    const works = [deferred(), deferred()];
    for (const work of works) void new Sink().send(work.promise);
    await jest.advanceTimersByTimeAsync(4999);
    expect(warnings).toEqual([]);
    await jest.advanceTimersByTimeAsync(15_001);
    works[0].resolve();
    await jest.advanceTimersByTimeAsync(5000);
    expect(warnings).toEqual([
      '[Sink.send] Stalled: 2 in flight, and none has finished for 5 s',
      '[Sink.send] Recovered after a stall of 20 s',
      '[Sink.send] Stalled: 1 in flight, and none has finished for 5 s',
    ]);
  });

  test('is quiet while items finish, and while none is in flight', () => {
    const { registry, warnings } = createRig({ clock: undefined });
    const tracker = new ThroughputTracker({ registry, stallAfterMs: 1000 });
    tracker.itemsReceived(10);
    for (let item = 0; item < 10; item++) {
      jest.advanceTimersByTime(900);
      tracker.itemProcessed();
    }
    jest.advanceTimersByTime(60_000);
    tracker.itemReceived();
    jest.advanceTimersByTime(999);
    tracker.itemProcessed();
    tracker.close();
    expect([warnings, jest.getTimerCount()]).toEqual([[], 0]);
  });
});
