import { once } from 'node:events';
import { Readable, Transform, Writable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import { latencyMonitor } from 'sinkmeter/streams';
import { createRig } from '../../support/rig';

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
