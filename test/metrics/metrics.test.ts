import { once } from 'node:events';
import { metrics } from '@opentelemetry/api';
import { flush, Latency, Throughput, ThroughputTracker, type TrackerRegistry } from 'sinkmeter';
import { createRig, deferred } from '../support/rig';
import { createSdk } from '../support/sdk';

function sinkIn({ registry, clock }: ReturnType<typeof createRig>, options: object = {}, latencyOptions: object = {}) {
  class Sink {
    @Throughput({ registry, metricsLabel: 'orders', ...options })
    @Latency(latencyOptions)
    send(ms = 1, outcome?: () => unknown) {
      clock.advance(ms);
      return outcome?.();
    }
  }
  return new Sink();
}

function withSdk(options?: ConstructorParameters<typeof TrackerRegistry>[0]) {
  const sdk = createSdk();
  return { ...createRig({ meterProvider: sdk.provider, ...options }), sdk };
}

const filled = ({ buckets }: never) =>
  buckets.counts.flatMap((count: number, at: number) => (count > 0 ? [[buckets.boundaries[at], count]] : []));

afterEach(() => metrics.disable());

test('every metric has its label, and failures go by class and never by message', async () => {
  const rig = withSdk();
  const sink = sinkIn(rig, { timeUnit: 'seconds' });
  class TimeoutError extends Error {}
  for (let call = 0; call < 4; call++) sink.send(250);
  for (const error of [new TimeoutError('card 4242'), 'card 4242']) {
    await expect(sink.send(500, () => Promise.reject(error))).rejects.toBe(error);
  }
  sink.send(0, () => deferred().promise);
  const attributes = { 'items.type': 'orders' };
  const failing = (type: string) => ({ ...attributes, 'error.type': type });
  expect(await rig.sdk.collect()).toEqual({
    'items.received': [{ attributes, value: 7 }],
    'items.processed': [{ attributes, value: 4 }],
    'items.in_flight': [{ attributes, value: 1 }],
    'items.processing_rate': [{ attributes, value: 2 }],
    'items.failed': [
      { attributes: failing('TimeoutError'), value: 1 },
      { attributes: failing('_OTHER'), value: 1 },
    ],
    'items.duration': [
      { attributes, value: expect.objectContaining({ count: 4, sum: 1 }) },
      { attributes: failing('TimeoutError'), value: expect.objectContaining({ count: 1, sum: 0.5 }) },
      { attributes: failing('_OTHER'), value: expect.objectContaining({ count: 1, sum: 0.5 }) },
    ],
  });
});

test('an SDK that is registered after the first calls exports the whole counts, even with no further call', async () => {
  const sink = sinkIn(createRig());
  for (let call = 0; call < 5; call++) sink.send();
  const sdk = createSdk();
  expect(metrics.setGlobalMeterProvider(sdk.provider)).toBe(true);
  expect(await sdk.values('items.processed')).toEqual([5]);

  for (const ms of [0.04, 2, 40, 2000]) sink.send(ms);
  expect(await sdk.values('items.processed')).toEqual([9]);
  expect((await sdk.values('items.duration')).flatMap(filled)).toEqual([
    [0.00005, 1],
    [0.0025, 1],
    [0.05, 1],
    [2.5, 1],
  ]);
});

test('calls of 50 µs, 2 ms, 40 ms and 2 s fall in four buckets', async () => {
  const rig = withSdk();
  for (const ms of [0.05, 2, 40, 2000]) sinkIn(rig).send(ms);
  expect((await rig.sdk.values('items.duration')).flatMap(filled)).toHaveLength(4);
});

test('a provider that takes the place of another gets the totals', async () => {
  const [first, second] = [createSdk(), createSdk()];
  const rig = createRig({ meterProvider: first.provider });
  const sink = sinkIn(rig);
  sink.send();
  rig.registry.configure({ meterProvider: second.provider });
  sink.send();
  expect([await first.values('items.processed'), await second.values('items.processed')]).toEqual([[1], [2]]);
});

test('stages and registries that share a label are added up', async () => {
  const rig = withSdk();
  const other = createRig({ meterProvider: rig.sdk.provider });
  for (const sink of [sinkIn(rig, { name: 'a' }), sinkIn(rig, { name: 'b' }), sinkIn(other)]) sink.send();
  expect(await rig.sdk.values('items.processed')).toEqual([3]);
});

test('totals stay after disposal, also for unnamed trackers that left between two collections', async () => {
  const rig = withSdk();
  for (const [items, total] of [
    [5, 5],
    [7, 12],
  ]) {
    {
      using tracker = new ThroughputTracker({ registry: rig.registry, metricsLabel: 'jobs' });
      tracker.itemsReceived(items);
      rig.clock.advance(items);
      tracker.itemsProcessed(items);
    }
    rig.clock.advance(1000);
    expect(await rig.sdk.values('items.processed')).toEqual([total]);
  }
  expect([await rig.sdk.values('items.processing_rate'), rig.registry.snapshot().stages]).toEqual([[1], []]);
});

test("a stage with no label exports nothing, until metrics: 'all' labels it by name", async () => {
  const rig = withSdk();
  const sink = sinkIn(rig, { metricsLabel: undefined });
  sink.send();
  sink.send();
  expect(await rig.sdk.collect()).toEqual({});
  rig.registry.configure({ metrics: 'all' });
  expect((await rig.sdk.collect())['items.processed']).toEqual([
    { attributes: { 'items.type': 'Sink.send' }, value: 2 },
  ]);
});

test('each label may have buckets of its own', async () => {
  const rig = withSdk();
  sinkIn(rig, { name: 'a', metricsLabel: 'a' }, { buckets: [0.1, 1] }).send(500);
  sinkIn(rig, { name: 'b', metricsLabel: 'b' }, { buckets: [0.7] }).send(500);
  expect((await rig.sdk.values('items.duration')).map(filled)).toEqual([[[1, 1]], [[0.7, 1]]]);
});

describe('attributes', () => {
  test('come from an object or from the arguments, and go on every metric', async () => {
    const rig = withSdk();
    sinkIn(rig, { name: 'fixed', attributes: { topic: 'a', tenant: undefined } }).send();
    const sink = sinkIn(rig, { attributes: (ms: number) => ({ slow: ms > 10 }) });
    for (const ms of [1, 20, 30]) sink.send(ms);
    const all = await rig.sdk.collect();
    const expected = [{ topic: 'a' }, { slow: false }, { slow: true }].map((set) => ({
      'items.type': 'orders',
      ...set,
    }));
    for (const points of Object.values(all)) expect(points.map(({ attributes }) => attributes)).toEqual(expected);
    expect(all['items.processed'].map(({ value }) => value)).toEqual([1, 1, 2]);
  });

  test('past 200 sets go to one overflow set, with exact totals and one warning', async () => {
    const rig = withSdk();
    const sink = sinkIn(rig, { attributes: (tenant: number) => ({ tenant }) });
    for (let call = 0; call < 1000; call++) sink.send(call % 250);
    const points = (await rig.sdk.collect())['items.processed'];
    expect(points).toHaveLength(201);
    expect(points.at(-1)).toEqual({ attributes: { 'items.type': 'orders', 'otel.metric.overflow': true }, value: 200 });
    expect(points.reduce((sum, { value }) => sum + Number(value), 0)).toBe(1000);
    expect(rig.warnings).toEqual([expect.stringContaining('More than 200 sets of attributes')]);
  });

  test.each([
    [15, 200],
    [2500, 1],
  ])("on %i stages with %i sets each stay within the SDK's limit, with exact totals", async (stages, sets) => {
    const rig = withSdk();
    for (let stage = 0; stage < stages; stage++) {
      const sink = sinkIn(rig, {
        name: `s${stage}`,
        metricsLabel: `s${stage}`,
        attributes: (tenant: number) => ({ tenant }),
      });
      for (let tenant = 0; tenant < sets; tenant++) {
        sink.send(tenant);
        await sink.send(tenant, () => Promise.reject(new RangeError())).catch(() => {});
      }
    }
    for (let collection = 0; collection < 2; collection++) {
      const all = await rig.sdk.collect();
      const totals = ['items.processed', 'items.failed'].map((name) =>
        all[name].reduce((sum, { value }) => sum + Number(value), 0),
      );
      expect(totals).toEqual([stages * sets, stages * sets]);
    }
    expect(rig.warnings).toEqual([expect.stringContaining('a metric would pass 2000 series')]);
  });

  test('that cannot be had are left out, with one warning', async () => {
    const rig = withSdk();
    const sink = sinkIn(rig, { attributes: () => ({ user: {} }) });
    sink.send();
    sink.send();
    expect((await rig.sdk.collect())['items.processed']).toEqual([
      { attributes: { 'items.type': 'orders' }, value: 2 },
    ]);
    expect(rig.warnings).toEqual([expect.stringContaining('the attribute user must be a string')]);
  });
});

test.each(['getMeter', 'record'])('an SDK whose %s throws is warned of once, and reaches no caller', (method) => {
  const { provider } = createSdk();
  const owner =
    method === 'getMeter' ? provider : Object.getPrototypeOf(provider.getMeter('test').createHistogram('h'));
  const spy = jest.spyOn(owner, method).mockImplementation(() => JSON.parse(''));
  const rig = createRig({ meterProvider: provider });
  const sink = sinkIn(rig);
  expect([1, 2, 3].map((item) => sink.send(1, () => item))).toEqual([1, 2, 3]);
  flush(sink);
  spy.mockRestore();
  expect([rig.latency('Sink.send')?.count, rig.warnings]).toEqual([
    3,
    [expect.stringContaining('metrics may be missing')],
  ]);
});

test.each([0, 1])('options with no label do not stop the metrics of a stage that has one (order %i)', async (first) => {
  const rig = withSdk();
  const sinks = [sinkIn(rig), sinkIn(rig, { metricsLabel: undefined })];
  for (let call = 0; call < 10; call++) sinks[(call + first) % 2].send();
  expect(await rig.sdk.values('items.processed')).toEqual([10]);
});

test('an item that is in flight when the label changes moves with it', async () => {
  const rig = withSdk();
  const work = deferred();
  const sent = sinkIn(rig).send(1, () => work.promise);
  expect(await rig.sdk.values('items.in_flight')).toEqual([1]);
  sinkIn(rig, { metricsLabel: 'new' }).send();
  expect(await rig.sdk.values('items.in_flight')).toEqual([0, 1]);
  work.resolve();
  await sent;
  expect(await rig.sdk.values('items.in_flight')).toEqual([0, 0]);
});

test('maxAttributeSets holds for both decorators, as attributes does', async () => {
  const rig = withSdk();
  const sink = sinkIn(rig, {}, { attributes: (tenant: number) => ({ tenant }), maxAttributeSets: 300 });
  for (let tenant = 0; tenant < 300; tenant++) sink.send(tenant);
  expect([(await rig.sdk.values('items.processed')).length, rig.warnings]).toEqual([300, []]);
});

test("the platform's timeouts and aborts go by their names, although both are a DOMException", async () => {
  const rig = withSdk();
  const timeout = AbortSignal.timeout(0);
  await once(timeout, 'abort');
  for (const signal of [timeout, AbortSignal.abort()]) {
    expect(() => sinkIn(rig).send(1, () => signal.throwIfAborted())).toThrow();
  }
  const all = await rig.sdk.collect();
  for (const metric of ['items.failed', 'items.duration']) {
    expect(all[metric].map(({ attributes }) => attributes['error.type'])).toEqual(['TimeoutError', 'AbortError']);
  }
});
