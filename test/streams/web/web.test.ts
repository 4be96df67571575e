import { join } from 'node:path';
import { buildSync } from 'esbuild';
import { latencyMonitor, throughputMonitor } from 'sinkmeter/web';
import { ROOT } from '../../support/child';
import { createRig, settled } from '../../support/rig';
import { ENGINES, range, webStreamOf } from '../engines';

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
