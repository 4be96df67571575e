import { Readable, Transform, Writable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import { instrument } from 'sinkmeter';
import { startProfile } from 'sinkmeter/profile';
import { latencyMonitor, monitorIterable } from 'sinkmeter/streams';
import { createRig } from '../../support/rig';

const numbers = (length: number) => Array.from({ length }, (_, index) => index);

afterEach(() => jest.useRealTimers());

test('a monitor on a loop does not hide the slow stage in its body', async () => {
  const { registry, clock } = createRig();
  const step = (name: string, ms: number) => instrument(async () => clock.advance(ms), { latency: { registry, name } });
  const [lookUp, save] = [step('lookUp', 9), step('save', 4)];
  using profiler = startProfile({ registry });
  for await (const row of monitorIterable(numbers(40), { registry, name: 'rows' })) {
    await Reflect.apply(lookUp, undefined, [row]);
    await save();
  }
  expect(profiler.stop().bottleneck).toBe('lookUp');
});

test.each([
  [25, undefined],
  [5, 'enrich'],
])(
  'in front of a sink of %i ms that buffers the whole backlog, a flow of 15 ms gives %p',
  async (sinkMs, bottleneck) => {
    jest.useFakeTimers({ doNotFake: ['nextTick', 'queueMicrotask', 'setImmediate'] });
    const { registry } = createRig({ clock: undefined });
    const flow = new Transform({ objectMode: true, transform: (n, _encoding, done) => setTimeout(done, 15, null, n) });
    const write = (_n, _encoding, done) => setTimeout(done, sinkMs);
    using profiler = startProfile({ registry });
    const run = pipeline(
      Readable.from(numbers(40)),
      latencyMonitor(flow, { registry, name: 'enrich' }),
      new Writable({ objectMode: true, highWaterMark: 1000, write }),
    ).then(() => profiler.stop());
    await jest.advanceTimersByTimeAsync(2000);
    expect((await run).bottleneck).toBe(bottleneck);
  },
);
