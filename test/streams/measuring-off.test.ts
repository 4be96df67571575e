import { LatencySink, ThroughputSink } from 'sinkmeter';
import * as rxjs from 'sinkmeter/rxjs';
import { runWith, toArray } from 'sinkmeter/sinks';
import * as node from 'sinkmeter/streams';
import * as web from 'sinkmeter/web';
import { createRig, settled } from '../support/rig';
import { ENGINES, generatorStep, range } from './engines';

let rig, registry;
beforeEach(() => ({ registry } = rig = createRig({ enabled: false })));

const recorded = () => [...rig.lines, ...rig.warnings, ...rig.reports, ...registry.snapshot().stages];

async function all(reports) {
  const seen = [];
  for await (const report of reports) seen.push(report);
  return seen;
}

describe.each([
  { engine: 'Node streams', ...node, ...ENGINES.node },
  { engine: 'generators', ...node, ...ENGINES.node, step: generatorStep },
  { engine: 'Web Streams', ...web, ...ENGINES.web },
  { engine: 'RxJS', ...rxjs, ...ENGINES.rxjs },
])('monitors of $engine', ({ throughputMonitor, latencyMonitor, step, run }) => {
  test('pass data, record nothing, end their reports and close their report sink', async () => {
    const reportTo = { send: jest.fn(), close: jest.fn() };
    const options = { registry, name: 'off', reportTo, onReport: reportTo.send, reportBatchSize: 1 };
    const monitors = [
      throughputMonitor(options),
      latencyMonitor(
        step((n) => [n, n]),
        options,
      ),
    ];
    const reports = Promise.all(monitors.map((monitor) => all(monitor.reports())));
    const seen = [];
    await run(range(3), monitors, (n) => void seen.push(n));
    await settled();
    expect([seen, await reports, recorded()]).toEqual([[0, 0, 1, 1, 2, 2], [[], []], []]);
    expect(monitors.map((monitor) => monitor.state)).toEqual(['finished', 'finished']);
    expect([reportTo.send.mock.calls.length, reportTo.close.mock.calls.length]).toEqual([0, 1]);
    expect(await all(monitors[0].reports())).toEqual([]);
  });
});

test('reports() does not wait for the end of a stream that is still open', async () => {
  const monitor = node.throughputMonitor({ registry });
  monitor.write('a');
  expect([await all(monitor.reports()), monitor.state]).toEqual([[], 'running']);
});

test('reports() ends with the final report when measuring is turned off', async () => {
  registry.configure({ enabled: true });
  const monitor = node.throughputMonitor({ registry });
  monitor.write('a');
  registry.configure({ enabled: false });
  expect(await all(monitor.reports())).toMatchObject([{ reason: 'final', run: { count: 1 } }]);
});

test('measuring sinks pass elements and the result on, and record nothing', async () => {
  const sink = new ThroughputSink(new LatencySink(toArray(), { registry }), { registry, name: 'off' });
  expect([await runWith(range(3), sink), recorded()]).toEqual([range(3), []]);
  expect(sink.snapshot().throughput?.processed ?? 0).toBe(0);
});

test('a monitor records what passes after measuring is turned on', async () => {
  const step = node.latencyMonitor(
    generatorStep((n) => [n]),
    { registry, name: 'on' },
  );
  for await (const n of node.monitorIterable(step(range(10)), { registry, name: 'on' })) {
    if (n === 5) registry.configure({ enabled: true });
  }
  expect([rig.items('on').processed, rig.latency('on').count, rig.warnings]).toEqual([4, 4, []]);
});
