import { instrument, LatencyTracker, ThroughputSink, ThroughputTracker, type Warning } from 'sinkmeter';
import { runNode } from '../support/child';
import { createRig, deferred } from '../support/rig';
import { createSdk } from '../support/sdk';

let rig: ReturnType<typeof createRig>;
beforeEach(() => {
  rig = createRig();
});

const measured = (name: string, options: object = {}) =>
  instrument((ms: number) => rig.clock.advance(ms), { registry: rig.registry, name, throughput: {}, ...options });
const measuredAsync = (options: object) =>
  instrument(async (work: Promise<void>) => await work, { registry: rig.registry, name: 's', ...options });
const repeat = (times: number, action: () => unknown) => Array.from({ length: times }, action);

describe('defaults', () => {
  test("reach stages that are running, with no further call, and a stage's own option wins", () => {
    measured('a')(500);
    measured('b', { timeUnit: 'seconds' })(500);
    rig.registry.configure({ defaults: { timeUnit: 'auto' } });
    rig.registry.flush();
    expect(rig.lines).toEqual([
      '[a] Processed 1 item in 500 ms at 2 items/s',
      '[b] Processed 1 items in 0.5 seconds at 2.000 items/seconds',
    ]);
  });

  test('reach the next call of a busy method, and can be taken back', () => {
    const send = measured('s');
    repeat(20, () => send(1));
    rig.registry.configure({ defaults: { slowMs: 100 } });
    send(2000);
    rig.registry.configure({ defaults: undefined });
    send(3000);
    expect([rig.warnings, rig.items('s')!.processed]).toEqual([['[s] Slow call: 2 s, over the limit of 100 ms'], 22]);
  });

  test("give way to an option of the method's other decorator", () => {
    rig.registry.configure({ defaults: { slowMs: 10 } });
    measured('s', { throughput: { slowMs: 1000 }, latency: {} })(500);
    expect(rig.warnings).toEqual([]);
  });

  test('start the interval of a run under way', () => {
    jest.useFakeTimers();
    measured('s')(5);
    rig.registry.configure({ defaults: { reportIntervalMs: 100 } });
    jest.advanceTimersByTime(100);
    jest.useRealTimers();
    expect(rig.reports.map(({ reason }) => reason)).toEqual(['interval']);
  });

  test('count the items in flight of a tracker once, under the attributes that they came with', async () => {
    const sdk = createSdk();
    rig.registry.configure({ metrics: 'all', meterProvider: sdk.provider });
    const tracker = new ThroughputTracker({ registry: rig.registry, name: 's' });
    tracker.itemsReceived(10);
    await sdk.collect();
    rig.registry.configure({ defaults: { attributes: { zone: 'b' } } });
    tracker.itemsReceived(5);
    tracker.itemsProcessed(12);
    const values = ['items.received', 'items.processed', 'items.in_flight'].map(sdk.values);
    expect(await Promise.all(values)).toEqual([
      [10, 5],
      [10, 2],
      [0, 3],
    ]);
  });

  test('leave the batch size of bytes alone', () => {
    rig.registry.configure({ defaults: { reportBatchSize: 2 } });
    instrument((_text: string) => {}, { registry: rig.registry, name: 's', throughput: { count: 'bytes' } })('abcdef');
    expect(rig.reports).toEqual([]);
  });

  test.each([
    [{ name: 'x' }, 'registry.configure: defaults: unknown option name'],
    [{ slowMs: -1 }, 'registry.configure: defaults: slowMs must be a finite number of 0 or more, got -1'],
    ['auto', 'registry.configure: defaults: options must be an object, got "auto"'],
  ])('of %j are refused', (defaults, message) => {
    expect(() => rig.registry.configure({ defaults } as never)).toThrow(message);
  });
});

describe('switched off', () => {
  test('a call gives the very same result, and none of its options runs', () => {
    rig.registry.configure({ enabled: false });
    const count = jest.fn(() => 1);
    const [promise, object] = [Promise.resolve(), {}];
    const sink = instrument({ send: (value: unknown) => value }, { registry: rig.registry, count, callback: true });
    for (const value of [promise, object, promise]) expect(sink.send(value)).toBe(value);
    sink[Symbol.dispose]();
    expect([count.mock.calls, rig.registry.snapshot().stages, rig.reports]).toEqual([[], [], []]);
  });

  test('trackers and sinks work, and record nothing', () => {
    rig.registry.configure({ enabled: false });
    const options = { registry: rig.registry };
    const sent: number[] = [];
    {
      using rows = new ThroughputTracker(options);
      using queries = new LatencyTracker(options);
      using sink = new ThroughputSink({ send: (item: number) => void sent.push(item) }, options);
      rows.start();
      rows.itemReceived();
      rows.itemProcessed();
      queries.record(5);
      queries.startTimer().stop();
      sink.send(1);
      expect([rows.snapshot().throughput!.received, queries.snapshot().latency!.count]).toEqual([0, 0]);
    }
    expect([sent, rig.registry.snapshot().stages, rig.reports]).toEqual([[1], [], []]);
  });

  test('runs end with their reports, calls in flight finish, and switching on goes on from there', async () => {
    const send = instrument((result?: unknown) => result, { registry: rig.registry, name: 's', throughput: {} });
    const rows = new ThroughputTracker({ registry: rig.registry, name: 'rows' });
    const work = deferred();
    const pending = send(work.promise);
    repeat(20, () => send());
    rows.itemsReceived(2);
    rig.registry.configure({ enabled: false });
    expect(rig.reports.map(({ reason }) => reason)).toEqual(['final', 'final']);
    repeat(20, () => send());
    rows.itemProcessed();
    work.resolve();
    await pending;
    rig.registry.configure({ enabled: true });
    send();
    rows.itemProcessed();
    expect([rig.items('s'), rig.items('rows')]).toMatchObject([
      { processed: 22, inFlight: 0 },
      { received: 2, processed: 2, inFlight: 0 },
    ]);
  });

  test('a call that ends later is not heard of, and leaves no run open', async () => {
    jest.useFakeTimers();
    const send = measuredAsync({ reportIntervalMs: 20, reportBatchSize: 1, stallAfterMs: 20, slowMs: 20 });
    const work = deferred();
    const pending = send(work.promise);
    rig.registry.configure({ enabled: false });
    rig.reports.length = 0;
    rig.clock.advance(100);
    await jest.advanceTimersByTimeAsync(100);
    work.resolve();
    await pending;
    expect([rig.reports, rig.warnings, jest.getTimerCount()]).toEqual([[], [], 0]);
    jest.useRealTimers();

    rig.clock.advance(3_600_000);
    rig.registry.configure({ enabled: true });
    const next = send(Promise.resolve());
    rig.clock.advance(10);
    await next;
    expect(rig.items('s')).toMatchObject({ processed: 2, elapsedMs: 110 });
  });

  test('a generator under way counts no more values', () => {
    const options = { registry: rig.registry, name: 's', count: 'emitted' } as const;
    const values = instrument(function* () {
      yield* [1, 2, 3];
    }, options)();
    values.next();
    rig.registry.configure({ enabled: false });
    expect([[...values], rig.items('s')!.processed]).toEqual([[2, 3], 1]);
  });
});

test.each([
  ['off', true, '0 stages\n'],
  ['quiet', false, '1 stages\n'],
  ['', true, 'line\n1 stages\n'],
  ['', false, '0 stages\n'],
  ['of', true, '[sinkmeter] SINKMETER is set to "of", which is ignored. It may be off or quiet\nline\n1 stages\n'],
])('SINKMETER=%s with enabled: %s', async (SINKMETER, enabled, output) => {
  const program = `
    const { instrument, registry } = require('sinkmeter');
    registry.configure({ enabled: ${enabled}, logger: { info: () => console.log('line'), warn: console.log } });
    instrument(() => {}, { name: 's', throughput: {} })();
    registry.flush();
    console.log(registry.snapshot().stages.length + ' stages');`;
  expect((await runNode(['--eval', program], { SINKMETER })).stdout).toBe(output);
});

test('SINKMETER=off reaches a tracker that was made before the program set it', async () => {
  const program = `
    const tracker = new (require('sinkmeter').ThroughputTracker)();
    process.env.SINKMETER = 'off';
    tracker.itemReceived();
    tracker.itemProcessed();
    console.log(require('sinkmeter').registry.snapshot().stages[0].throughput.processed);`;
  expect(await runNode(['--eval', program])).toMatchObject({ stdout: '0\n', stderr: '' });
});

describe('onWarning', () => {
  test('hears every kind as fields, also when nothing is logged', async () => {
    jest.useFakeTimers();
    const { registry, warnings } = createRig({ clock: undefined, logger: false, maxStages: 1 });
    const heard: Warning[] = [];
    const stop = registry.onWarning((warning) => heard.push(warning));
    const work = deferred();
    const call = instrument(() => work.promise, {
      registry,
      name: 's',
      slowMs: 50,
      stallAfterMs: 100,
      count: () => -1,
    })();
    jest.advanceTimersByTime(100);
    work.resolve();
    await call;
    new ThroughputTracker({ registry, name: 'other' });
    stop();
    registry.configure({ clock: () => NaN });
    registry.snapshot();
    jest.useRealTimers();
    expect(heard.map(({ name, kind }) => `${name} ${kind}`)).toEqual([
      's fault',
      's stall',
      's slow',
      's recovered',
      'sinkmeter.overflow limit',
    ]);
    expect([heard[2].message, warnings]).toEqual(['[s] Slow call: 100 ms, over the limit of 50 ms', []]);
  });

  test('a listener that throws is warned of once', () => {
    rig.registry.onWarning(() => JSON.parse('{'));
    const send = measured('s', { slowMs: 1 });
    repeat(2, () => send(2000));
    expect(rig.warnings.map((line) => line.slice(0, 20))).toEqual([
      '[s] Slow call: 2 s, ',
      '[s] onWarning failed',
      '[s] Slow call: 2 s, ',
    ]);
  });
});
