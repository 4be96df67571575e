import fc from 'fast-check';
import { Observable, Subject } from 'rxjs';
import { latencyMonitor } from 'sinkmeter/rxjs';
import { fakeTimeRig, range } from './engines';

afterEach(() => jest.useRealTimers());

/** A latency monitor around a flow whose inputs and outputs the test gives by hand. */
function flowByHand(options) {
  const rig = fakeTimeRig();
  const [inputs, outputs] = [new Subject(), new Subject()];
  const flow = (source) => new Observable((subscriber) => outputs.subscribe(subscriber).add(source.subscribe()));
  inputs.pipe(latencyMonitor(flow, { name: 'flow', registry: rig.registry, ...options })).subscribe();
  const step =
    (subject) =>
    (element, afterMs = 0) => {
      jest.advanceTimersByTime(afterMs);
      subject.next(element);
    };
  return {
    ...rig,
    enter: step(inputs),
    leave: step(outputs),
    end: () => outputs.complete(),
    figures: () => rig.latency('flow'),
  };
}

test('a key pairs each output with the oldest input that has it', () => {
  const events = fc.array(fc.record({ enters: fc.boolean(), key: fc.nat(3), ms: fc.nat(50) }), {
    maxLength: 60,
    size: 'max',
  });
  const property = fc.property(events, (list) => {
    const flow = flowByHand({ key: (key) => key, maxPending: 5 });
    const expected = { count: 0, sumMs: 0 };
    let [now, pending] = [0, []];
    for (const { enters, key, ms } of list) {
      now += ms;
      (enters ? flow.enter : flow.leave)(key, ms);
      const at = pending.findIndex((input) => input.key === key);
      if (enters) pending = [...pending, { key, now }].slice(-5);
      else if (at >= 0)
        [expected.count, expected.sumMs] = [expected.count + 1, expected.sumMs + now - pending.splice(at, 1)[0].now];
    }
    flow.end();
    expect(flow.figures().count).toBe(expected.count);
    expect(flow.figures().sumMs).toBeCloseTo(expected.sumMs);
  });
  fc.assert(property, { seed: 4, numRuns: 50 });
});

test('pending inputs are capped at 100,000, with one warning', () => {
  const flow = flowByHand({ key: (n) => n });
  for (const n of range(100_000)) flow.enter(n);
  expect(flow.warnings).toEqual([]);
  flow.enter(-1);
  flow.enter(-2);
  expect(flow.warnings).toEqual([expect.stringContaining('More than 100,000 inputs pending')]);
  for (const n of [0, 1, 2]) flow.leave(n);
  expect(flow.figures().count).toBe(1);
});

test('pairs in order stay right after the cap has dropped inputs', () => {
  const flow = flowByHand({ maxPending: 2 });
  for (const n of range(4)) flow.enter(n, 10);
  for (const n of range(4)) flow.leave(n, 10);
  flow.end();
  expect([flow.figures(), flow.warnings.length]).toMatchObject([{ count: 2, minMs: 40, maxMs: 40 }, 1]);
});

test.each([
  ['throws', (row) => row.missing.id],
  ['gives undefined', (row) => row.id],
  ['gives a promise', () => Promise.reject(new Error('late'))],
])('a key that %s is warned of once', (_, key) => {
  const flow = flowByHand({ key });
  flow.enter({});
  flow.leave({});
  expect([flow.figures().count, flow.warnings]).toEqual([0, [expect.stringContaining('key failed')]]);
});

test('a concurrency that is too low is warned of', () => {
  const flow = flowByHand({ key: (n) => n, concurrency: 1 });
  flow.enter(1);
  flow.enter(2);
  flow.leave(2, 30);
  expect(flow.warnings).toEqual([expect.stringContaining("before its input's turn")]);
});

test('sampling times some elements, and slowMs sees all', () => {
  const flow = flowByHand({ sampleEvery: 10, slowMs: 50 });
  for (const n of range(200)) {
    flow.enter(n);
    flow.leave(n, n === 101 ? 80 : 5);
  }
  expect(flow.figures().count).toBeLessThan(40);
  expect(flow.figures().minMs).toBeCloseTo(5);
  expect(flow.warnings).toEqual([expect.stringContaining('Slow call: 80 ms')]);
});

test('a flow that holds an input too long is a stall, and its timer ends with the stream', () => {
  const flow = flowByHand({ stallAfterMs: 1000 });
  flow.enter(1);
  flow.leave(1, 1500);
  flow.enter(2);
  flow.end();
  expect(flow.warnings.slice(0, 2)).toEqual([
    expect.stringContaining('Stalled: 1 in'),
    expect.stringContaining('Recovered'),
  ]);
  expect(jest.getTimerCount()).toBe(0);
});
