import { join } from 'node:path';
import { buildSync } from 'esbuild';
import { latencyMonitor, throughputMonitor } from 'sinkmeter/web';
import { ROOT } from '../../support/child';
import { createRig, settled } from '../../support/rig';
import { ENGINES, fakeTimeRig, range, runOut, sleep, webStreamOf } from '../engines';

let rig, registry;
beforeEach(() => ({ registry } = rig = createRig()));

describe.each([
  ['throughputMonitor', () => throughputMonitor({ registry }), 1],
  ['latencyMonitor', () => latencyMonitor(new TransformStream(), { registry }), 2],
])('%s', (_, make, readAhead) => {
  test.each([
    [undefined, 'finished'],
    ['enough', 'finished'],
    [new Error('broken'), 'failed'],
  ])('a cancel with the reason %s reaches a source that is idle, and leaves it %s', async (reason, state) => {
    const cancel = jest.fn();
    const monitor = make();
    const reader = new ReadableStream({ start: (source) => source.enqueue(1), cancel })
      .pipeThrough(monitor)
      .getReader();
    await reader.read();
    await reader.cancel(reason);
    await settled();
    expect(cancel.mock.calls).toEqual([[reason]]);
    expect(monitor.state).toBe(state);
    expect(rig.reports).toMatchObject([{ reason: 'final', run: { count: 1 } }]);
  });

  test('its read-ahead is small, and a cancel frees the write that waits', async () => {
    let pulled = 0;
    const cancel = jest.fn();
    const source = new ReadableStream({ pull: (each) => each.enqueue(pulled++), cancel }, { highWaterMark: 0 });
    const output = source.pipeThrough(make());
    await settled();
    expect(pulled).toBe(readAhead);
    await output.cancel('no');
    await settled();
    expect(cancel.mock.calls).toEqual([['no']]);
    expect(rig.reports).toMatchObject([{ reason: 'final', run: { count: readAhead - 1 } }]);
  });

  test('an abort reaches the reader', async () => {
    const monitor = make();
    const reading = monitor.readable.getReader().read();
    await Promise.all([expect(reading).rejects.toBe('stop'), monitor.writable.abort('stop')]);
    expect([monitor.state, rig.reports.length]).toEqual(['failed', 1]);
  });

  test('a slow reader gets the elements that came before an error', async () => {
    async function* failing() {
      yield* range(3);
      throw new Error('broken');
    }
    const seen = [];
    const reader = webStreamOf(failing()).pipeThrough(make()).getReader();
    const reading = (async () => {
      for (;;) seen.push((await settled().then(() => reader.read())).value);
    })();
    await expect(reading).rejects.toThrow('broken');
    expect(seen).toEqual(range(3));
  });

  test('reads that are made together get the elements in order', async () => {
    const reader = webStreamOf(range(3)).pipeThrough(make()).getReader();
    const results = await Promise.all(range(4).map(() => reader.read()));
    expect(results.map(({ value }) => value)).toEqual([0, 1, 2, undefined]);
    expect(rig.reports).toMatchObject([{ run: { count: 3 } }]);
  });
});

test('outputs that a flow gives as it closes all arrive', async () => {
  const held = [];
  const flow = new TransformStream({
    transform: (n) => void held.push(n),
    flush: (controller) => held.forEach((n) => controller.enqueue(n)),
  });
  const seen = [];
  await ENGINES.web.run(range(3), [latencyMonitor(flow, { registry })], (n) => void seen.push(n));
  expect([seen, rig.reports[0].run.count, rig.warnings]).toEqual([range(3), 3, []]);
});

test('a flow that terminates closes the output and cancels the source', async () => {
  const cancel = jest.fn();
  const flow = new TransformStream({
    transform(n, controller) {
      controller.enqueue(n);
      controller.terminate();
    },
  });
  const monitor = latencyMonitor(flow, { registry });
  const seen = [];
  for await (const n of new ReadableStream({ pull: (each) => each.enqueue(7), cancel }).pipeThrough(monitor))
    seen.push(n);
  await settled();
  expect([seen, monitor.state, cancel.mock.calls.length]).toEqual([[7], 'finished', 1]);
});

test('a caller can wait for each write before it reads the answer', async () => {
  const monitor = latencyMonitor(new TransformStream({}, {}, { highWaterMark: 1 }), { name: 's', registry });
  const [writer, reader] = [monitor.writable.getWriter(), monitor.readable.getReader()];
  for (const n of range(3)) {
    await writer.write(n);
    await settled();
    rig.clock.advance(50);
    expect((await reader.read()).value).toBe(n);
  }
  expect(rig.latency('s')).toMatchObject({ count: 3, maxMs: 0 });
});

describe('a flow with a queue of its own', () => {
  beforeEach(() => ({ registry } = rig = fakeTimeRig()));
  afterEach(() => jest.useRealTimers());

  const stepOf200ms = (highWaterMark: number) =>
    new TransformStream(
      { transform: async (n, out) => out.enqueue(await sleep(200).then(() => n)) },
      {},
      { highWaterMark },
    );

  test('takes batches of writes that are awaited before any read, and each is timed without its wait', async () => {
    const monitor = latencyMonitor(stepOf200ms(8), { name: 's', registry });
    const [writer, reader] = [monitor.writable.getWriter(), monitor.readable.getReader()];
    const seen = [];
    async function inBatches() {
      for (const size of [3, 1, 8]) {
        for (const n of range(size)) await writer.write(n);
        await sleep(5000);
        for (let left = size; left > 0; left--) seen.push((await reader.read()).value);
      }
    }
    await runOut(inBatches());
    expect(seen).toEqual([3, 1, 8].flatMap(range));
    expect([rig.latency('s'), rig.warnings]).toMatchObject([{ count: 12, minMs: 200, maxMs: 200 }, []]);
  });

  test('takes a whole pipe before the first read, and no more than one element beyond its room', async () => {
    const monitor = latencyMonitor(stepOf200ms(4), { registry });
    const writer = monitor.writable.getWriter();
    let written = 0;
    for (const n of range(20)) void writer.write(n).then(() => written++);
    await runOut(sleep(60_000));
    expect(written).toBe(5);
    await runOut(webStreamOf(range(4)).pipeTo(latencyMonitor(stepOf200ms(4), { registry }).writable));
  });

  test('goes on when a slow reader stops to wait for the writer', async () => {
    const monitor = latencyMonitor(stepOf200ms(8), { name: 's', registry });
    const reader = monitor.readable.getReader();
    const piped = webStreamOf(range(16)).pipeTo(monitor.writable);
    const seen = [];
    async function read(count: number) {
      for (let left = count; left > 0; left--) seen.push((await sleep(900).then(() => reader.read())).value);
    }
    await runOut(read(8).then(() => piped));
    expect(seen).toEqual(range(8));
    await runOut(read(9));
    expect(seen).toEqual([...range(16), undefined]);
    expect([monitor.state, rig.latency('s'), rig.warnings]).toMatchObject(['finished', { count: 16, maxMs: 200 }, []]);
  });

  test.each([210, 250, 400, 900, 5000])('reads 200 ms in front of a sink of %i ms', async (sinkMs) => {
    const monitor = latencyMonitor(stepOf200ms(16), { name: 's', registry });
    await runOut(ENGINES.web.run(range(200), [monitor], () => sleep(sinkMs)));
    expect(rig.latency('s')).toMatchObject({ count: 200, maxMs: 200 });
    expect(rig.latency('s').meanMs).toBeGreaterThan(197);
  });

  test('keeps the room of its writable side', () => {
    const monitor = latencyMonitor(new TransformStream({}, { highWaterMark: 10 }), { registry });
    expect(monitor.writable.getWriter().desiredSize).toBe(10);
  });

  test('that answers after its writes have resolved is warned of when its outputs wait', async () => {
    const transform = (n, out) => void setTimeout(() => out.enqueue(n), 50);
    const monitor = latencyMonitor(new TransformStream({ transform }, {}, { highWaterMark: 8 }), { registry });
    const writer = monitor.writable.getWriter();
    for (const n of range(3)) await runOut(writer.write(n).then(() => sleep(100)));
    expect(rig.warnings).toEqual([expect.stringContaining('Outputs waited unread inside the flow')]);
  });
});

test('a flow that is in use is refused', () => {
  const flow = new TransformStream();
  flow.readable.getReader();
  expect(() => latencyMonitor(flow)).toThrow('latencyMonitor: the flow is locked');
});

test.each(['web', 'rxjs'])('the %s entry bundles for a browser', (entry) => {
  const entryPoints = [join(ROOT, 'src/streams', entry, 'index.ts')];
  const { outputFiles } = buildSync({ entryPoints, bundle: true, platform: 'browser', write: false });
  expect(outputFiles[0].text).not.toMatch(/require\("node:/);
});
