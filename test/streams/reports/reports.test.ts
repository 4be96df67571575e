import { map, of, Subject } from 'rxjs';
import { latencyMonitor, throughputMonitor } from 'sinkmeter/rxjs';
import { createRig, deferred, settled } from '../../support/rig';
import { range } from '../engines';

let rig, registry;
beforeEach(() => ({ registry } = rig = createRig()));

function open(monitor) {
  const source = new Subject();
  source.pipe(monitor).subscribe();
  function feed(count, ms = 0) {
    rig.clock.advance(ms);
    for (const n of range(count)) source.next(n);
  }
  return { feed, end: () => source.complete() };
}

describe('reports()', () => {
  test('each pull closes a window, whatever was reported in between, and the final report comes last', async () => {
    const monitor = throughputMonitor({ registry, reportBatchSize: 2 });
    const { feed, end } = open(monitor);
    const reports = monitor.reports();
    feed(5, 1000);
    expect((await reports.next()).value).toMatchObject({ reason: 'manual', window: { count: 5, ratePerSecond: 5 } });
    feed(0, 500);
    expect((await reports.next()).value.window).toMatchObject({ count: 0, elapsedMs: 500 });
    feed(3, 1000);
    end();
    expect((await reports.next()).value).toMatchObject({ reason: 'final', run: { count: 8 }, window: { count: 3 } });
    expect((await reports.next()).done).toBe(true);
  });

  test('a pull waits for the start, and a reader that comes after the end gets the final report', async () => {
    const monitor = throughputMonitor({ registry });
    const early = monitor.reports().next();
    await settled();
    expect(registry.snapshot().stages).toEqual([]);
    of(1, 2).pipe(monitor).subscribe();
    const late = [];
    for await (const report of monitor.reports()) late.push(report);
    expect([(await early).value, ...late]).toMatchObject(Array(2).fill({ reason: 'final', run: { count: 2 } }));
  });

  test('return ends a pull that is waiting', async () => {
    const reports = throughputMonitor({ registry }).reports();
    const pull = reports.next();
    await reports.return();
    expect((await pull).done).toBe(true);
  });

  test('a loop that never pauses leaves the event loop to the data', async () => {
    const monitor = throughputMonitor({ registry });
    const { feed, end } = open(monitor);
    setImmediate(() => (feed(3), end()));
    let [count, pulls] = [0, 0];
    for await (const { window } of monitor.reports()) {
      count += window.count;
      if (++pulls > 100) break;
    }
    expect(count).toBe(3);
  });

  test('joined latency windows have exact totals and no percentiles', async () => {
    const monitor = latencyMonitor(
      map((n) => rig.clock.advance(10 * (n + 1))),
      { registry, reportBatchSize: 2 },
    );
    open(monitor).feed(3);
    const { window } = (await monitor.reports().next()).value;
    expect(window).toEqual({ count: 3, sumMs: 60, meanMs: 20, minMs: 10, maxMs: 30, elapsedMs: 60 });
  });
});

describe('reportTo', () => {
  test('a slow sink gets what it missed as one report, and is closed after the final one', async () => {
    const gate = deferred();
    const events = [];
    const send = ({ reason, window }) => (events.push(`${reason} ${window.count}`), gate.promise);
    const reportTo = { send, close: () => void events.push('closed') };
    const { feed, end } = open(throughputMonitor({ registry, reportBatchSize: 1, reportTo }));
    feed(5000);
    end();
    await settled();
    expect(events).toEqual(['batch 1']);
    gate.resolve();
    await settled();
    expect(events).toEqual(['batch 1', 'final 4999', 'closed']);
  });

  test.each([
    ['throws', () => JSON.parse('{')],
    ['rejects', () => Promise.reject(new Error('broken'))],
  ])('a sink that %s is warned of once', async (_, broken) => {
    const reportTo = { send: broken, close: broken };
    const { feed, end } = open(throughputMonitor({ name: 's', registry, reportBatchSize: 1, reportTo }));
    feed(3);
    end();
    await settled();
    expect([rig.items('s').processed, rig.warnings]).toEqual([3, [expect.stringContaining('reportTo failed')]]);
  });

  test('a sink that monitors share is closed once, after the last of them', async () => {
    const events = [];
    const reportTo = { send: ({ name }) => void events.push(name), close: () => void events.push('closed') };
    for (const monitor of ['a', 'b'].map((name) => throughputMonitor({ name, registry, reportTo }))) {
      of(1).pipe(monitor).subscribe();
      await settled();
    }
    expect(events).toEqual(['a', 'b', 'closed']);
  });

  test('final reports wait for a stuck sink up to a limit', async () => {
    const gate = deferred();
    const send = jest.fn(() => gate.promise);
    const monitored = of(1).pipe(throughputMonitor({ registry, reportTo: { send } }));
    range(1100).forEach(() => monitored.subscribe());
    gate.resolve();
    await settled();
    expect([send.mock.calls.length, rig.warnings]).toEqual([1001, [expect.stringContaining('1000 reports behind')]]);
  });
});
