import { once } from 'node:events';
import { Duplex, PassThrough, Readable, Transform, Writable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import { latencyMonitor, throughputMonitor } from 'sinkmeter/streams';
import streamx from 'streamx';
import { createRig, settled } from '../../support/rig';
import { range, webStreamOf } from '../engines';

const discard = () => new Writable({ objectMode: true, write: (_chunk, _encoding, done) => done() });

const passing = (more: object) =>
  new Transform({ objectMode: true, transform: (chunk, _encoding, done) => done(null, chunk), ...more });

test("an error in the flow's clean-up fails the pipeline, as it does with no monitor", async () => {
  const { registry } = createRig();
  const flow = () => passing({ destroy: (_error, done) => done(new Error('commit failed')) });
  for (const step of [flow(), latencyMonitor(flow(), { registry })]) {
    await expect(pipeline(Readable.from([1, 2, 3]), step, discard())).rejects.toThrow('commit failed');
  }
});

test("the monitor closes after the flow's clean-up, and passes on its error", async () => {
  const { registry } = createRig();
  const destroy = (_error, done) => setImmediate(done, new Error('commit failed'));
  const monitor = latencyMonitor(passing({ destroy }), { registry });
  Readable.from([1, 2, 3]).pipe(monitor).pipe(discard());
  await expect(once(monitor, 'close')).rejects.toThrow('commit failed');
});

test("a write's callback hears what became of its chunk in the flow", async () => {
  const { registry } = createRig();
  const transform = (row, _encoding, done) => setImmediate(done, row === 'bad' ? new Error('bad row') : null, row);
  const monitor = latencyMonitor(passing({ transform }), { registry }).on('error', () => {});
  monitor.resume();
  const outcomes = ['good', 'bad'].map((row) => new Promise((resolve) => monitor.write(row, resolve)));
  expect(await Promise.all(outcomes)).toEqual([null, new Error('bad row')]);
});

test('a generator flow gets its own this and arguments, defaults included', async () => {
  const { registry } = createRig();
  async function* tag(source, size = 5, ...more) {
    for await (const element of source) yield [this, element, size, ...more];
  }
  const timed = latencyMonitor(tag as never, { registry }) as CallableFunction;
  expect(await Readable.from(Reflect.apply(timed, 'self', [[1], 10, 'z'])).toArray()).toEqual([['self', 1, 10, 'z']]);
  expect(await Readable.from(timed([1])).toArray()).toEqual([[undefined, 1, 5]]);
});

test("a generator flow that uses a Readable's helpers is timed", async () => {
  const { registry, latency, warnings } = createRig();
  async function* double(source) {
    yield* source.map((n: number) => n * 2);
  }
  await pipeline(Readable.from([1, 2, 3]), latencyMonitor(double, { registry, name: 'double' }), discard());
  expect([latency('double')?.count, warnings]).toEqual([3, []]);
});

test.each([
  ['iterator()', (source) => source.iterator({ destroyOnReturn: false })],
  ['compose()', (source) => source.compose(new PassThrough({ objectMode: true }))],
  ['pipe()', (source) => source.pipe(new PassThrough({ objectMode: true }))],
  ['a method that returns the stream', (source) => source.pause()],
  ['Readable.toWeb()', (source) => Readable.toWeb(source)],
])('a generator flow that reads a Node stream by %s is timed', async (_how, read) => {
  const { registry, latency, warnings } = createRig();
  async function* step(source) {
    yield* read(source);
  }
  const source = Readable.from([1, 2, 3]);
  await pipeline(source, latencyMonitor(step, { registry, name: 'step' }), discard());
  expect([latency('step')?.count, warnings, Object.hasOwn(source, 'emit')]).toEqual([3, [], false]);
});

test.each([
  ['values()', (source) => source.values({ preventCancel: true })],
  ['pipeThrough()', (source) => source.pipeThrough(new TransformStream())],
  ['tee()', (source) => source.tee()[0]],
  [
    'getReader()',
    async function* (source) {
      const reader = source.getReader();
      for (let step; !(step = await reader.read()).done;) yield step.value;
    },
  ],
])('a generator flow that reads a Web stream by %s is timed', async (_how, read) => {
  const { registry, latency, warnings } = createRig();
  async function* step(source) {
    yield* read(source);
  }
  const outputs = latencyMonitor(step, { registry, name: 'step' })(webStreamOf([1, 2, 3]));
  expect(await Readable.from(outputs).toArray()).toEqual([1, 2, 3]);
  expect([latency('step')?.count, warnings]).toEqual([3, []]);
});

test("a generator flow keeps a cursor's own next and close", async () => {
  const cursor = { next: async () => 'row', close: jest.fn(), async *[Symbol.asyncIterator]() {} };
  async function* step(source) {
    yield await source.next();
    source.close();
  }
  const outputs = latencyMonitor(step, { registry: createRig().registry })(cursor);
  expect([await Readable.from(outputs).toArray(), cursor.close.mock.calls.length]).toEqual([['row'], 1]);
});

describe.each([
  ['with', () => {}],
  ['without', undefined],
])('writes %s callbacks', (_, callback) => {
  test.each([
    ['corked', (stream, write) => (stream.cork(), write(), stream.uncork(), stream.end())],
    ['corked until the end', (stream, write) => (stream.cork(), write(), stream.end('last'))],
    ['not corked', (stream, write) => (write(), stream.end())],
  ])('that are %s reach the flow in the same batches, with the same back-pressure', async (_how, use) => {
    const { registry, latency } = createRig();
    async function run(wrap) {
      const seen = [];
      const flow = new Duplex({
        objectMode: true,
        highWaterMark: 4,
        read() {},
        writev(writes, done) {
          seen.push(writes.map(({ chunk }) => chunk));
          setImmediate(() => (writes.forEach(({ chunk }) => this.push(chunk)), done()));
        },
        final: (done) => (flow.push(null), done()),
      });
      const stream = wrap(flow);
      const write = (n) => seen.push([stream.write(n, callback), stream.writableLength, stream.writableCorked]);
      use(stream, () => range(6).forEach(write));
      return { outputs: await stream.toArray(), seen };
    }
    const plain = await run((flow) => flow);
    expect(await run((flow) => latencyMonitor(flow, { registry, name: 'batch' }))).toEqual(plain);
    expect(latency('batch')?.count).toBe(plain.outputs.length);
  });
});

test('between a generator and a function, a throughput monitor keeps null, the order of an error, and the pace', async () => {
  const { registry, items } = createRig();
  async function run(...monitors) {
    const events = [];
    async function* source() {
      for (const element of [1, null, undefined, 4]) yield (events.push(['gave', element]), element);
      throw new Error('broken');
    }
    async function consume(elements) {
      for await (const element of elements) await settled().then(() => events.push(['took', element]));
    }
    await pipeline(source, ...monitors, consume).catch((error) => events.push(error.message));
    return events;
  }
  expect(await run(throughputMonitor({ registry, name: 'link' }))).toEqual(await run());
  expect(items('link')?.processed).toBe(4);
});

test('a loop can write to the throughput monitor that it reads', async () => {
  const monitor = throughputMonitor({ registry: createRig().registry });
  const seen = [];
  monitor.write(3);
  for await (const n of monitor) {
    seen.push(n);
    if (n === 0) monitor.end();
    else if (!monitor.write(n - 1)) await once(monitor, 'drain');
  }
  expect(seen).toEqual([3, 2, 1, 0]);
});

test('a streamx Transform can be the flow', async () => {
  const { registry, latency } = createRig();
  const flow = new streamx.Transform({ transform: (n, done) => done(null, n * 2) });
  const outputs = pipeline(Readable.from(range(50)), latencyMonitor(flow, { registry, name: 'x' }), (all) =>
    all.toArray(),
  );
  expect([await outputs, latency('x')?.count]).toEqual([range(50).map((n) => n * 2), 50]);
});
