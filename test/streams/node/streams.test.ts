import { once } from 'node:events';
import { Duplex, PassThrough, Readable, Transform, Writable } from 'node:stream';
import { buffer } from 'node:stream/consumers';
import { pipeline } from 'node:stream/promises';
import { createGzip, gunzipSync } from 'node:zlib';
import { latencyMonitor, throughputMonitor } from 'sinkmeter/streams';
import { runScript } from '../../support/child';
import { createRig, settled } from '../../support/rig';
import { ENGINES, fakeTimeRig, range, runOut, sleep } from '../engines';

let rig, registry;
beforeEach(() => ({ registry } = rig = createRig()));
afterEach(() => jest.useRealTimers());

describe.each([
  ['throughputMonitor', (options?) => throughputMonitor(options)],
  ['latencyMonitor', (options?) => latencyMonitor(new PassThrough({ highWaterMark: 1 }), options)],
])('%s', (_, make) => {
  test('a string written in an encoding arrives as its bytes', async () => {
    const monitor = make({ registry });
    monitor.write('ff00', 'hex');
    monitor.write('é', 'latin1');
    monitor.end('é');
    expect([...(await buffer(monitor))]).toEqual([0xff, 0, 0xe9, 0xc3, 0xa9]);
  });

  test('nothing flows until someone reads', async () => {
    const monitor = make({ registry });
    monitor.end('kept');
    await settled();
    expect([monitor.readableFlowing, monitor.state, monitor.listenerCount('error')]).toEqual([null, 'running', 0]);
    expect(String(await buffer(monitor))).toBe('kept');
    expect(monitor.state).toBe('finished');
  });

  test('destroying it with no error finishes it, once', async () => {
    const monitor = make({ registry });
    monitor.destroy().destroy(new Error('late'));
    await once(monitor, 'close');
    expect(monitor.state).toBe('finished');
    expect(rig.reports).toMatchObject([{ reason: 'final', run: { count: 0 } }]);
  });

  test('leaving a loop over it destroys the source of its pipeline', async () => {
    const [source, monitor] = [new PassThrough(), make({ registry })];
    const piping = pipeline(source, monitor).catch((error) => error.name);
    source.write('a');
    for await (const chunk of monitor) if (chunk) break;
    expect([await piping, source.destroyed]).toEqual(['AbortError', true]);
    expect(rig.reports).toMatchObject([{ reason: 'final', run: { count: 1 } }]);
  });
});

test('strings from a stream with an encoding stay strings', async () => {
  const source = Readable.from([Buffer.from('é')], { objectMode: false }).setEncoding('utf8');
  const monitor = latencyMonitor(new PassThrough({ encoding: 'utf8' }), { registry });
  expect(await source.pipe(throughputMonitor({ registry })).pipe(monitor).toArray()).toEqual(['é']);
});

test('a throughput monitor reads three elements ahead at most, and a latency monitor three more than its flow', async () => {
  async function taken(...steps) {
    let count = 0;
    const source = new Readable({ objectMode: true, highWaterMark: 1, read: () => source.push(count++) });
    [...steps, new Writable({ objectMode: true, highWaterMark: 1, write() {} })].reduce((a, b) => a.pipe(b), source);
    await settled();
    return count;
  }
  const flow = () => new PassThrough({ objectMode: true });
  expect((await taken(throughputMonitor({ registry }))) - (await taken())).toBeLessThanOrEqual(3);
  expect((await taken(latencyMonitor(flow(), { registry }))) - (await taken(flow()))).toBeLessThanOrEqual(3);
});

test('an error that no one handles still ends the process', async () => {
  const { code, stderr } = await runScript(`
    const flow = new (require('node:stream').PassThrough)();
    require('sinkmeter/streams').latencyMonitor(flow);
    flow.destroy(new Error('not hidden'));`);
  expect([code, stderr]).toEqual([1, expect.stringContaining('not hidden')]);
});

describe('a Duplex as the flow', () => {
  test('bytes come out of a compressor intact', async () => {
    const chunks = range(200).map((n) => Buffer.alloc(5000, n));
    const zipped = await buffer(Readable.from(chunks).pipe(latencyMonitor(createGzip(), { registry })));
    expect(gunzipSync(zipped).equals(Buffer.concat(chunks))).toBe(true);
    expect(rig.warnings).toHaveLength(1);
  });

  test('it keeps its own state, and is destroyed with the monitor', async () => {
    const flow = Object.assign(new PassThrough(), { state: 'mine' });
    const error = new Error('stop');
    await once(latencyMonitor(flow, { registry }).destroy(error), 'error');
    expect([flow.state, flow.errored, flow.readableFlowing]).toEqual(['mine', error, null]);
  });

  test('batches reach its _writev, and each input is timed once', async () => {
    const sizes = [];
    const flow = new Duplex({
      objectMode: true,
      read() {},
      writev(writes, done) {
        sizes.push(writes.length);
        setImmediate(() => (writes.forEach(({ chunk }) => this.push(chunk)), done()));
      },
      final(done) {
        this.push(null);
        done();
      },
    });
    const monitor = latencyMonitor(flow, { name: 'batch', registry });
    expect(await Readable.from(range(10)).pipe(monitor).toArray()).toEqual(range(10));
    expect([sizes, rig.latency('batch').count, rig.warnings]).toEqual([[1, 9], 10, []]);
  });

  test('one that is destroyed under the pipeline fails it', async () => {
    const flow = new PassThrough();
    const piping = pipeline(new PassThrough(), latencyMonitor(flow, { registry }), new PassThrough());
    flow.destroy();
    await expect(piping).rejects.toMatchObject({ code: 'ERR_STREAM_PREMATURE_CLOSE' });
    expect(rig.reports).toHaveLength(1);
  });

  test('one that ends its output early still takes the rest of its input', async () => {
    const flow = new Transform({
      objectMode: true,
      transform(n, _encoding, done) {
        if (n <= 2) this.push(n < 2 ? n : null);
        done();
      },
    });
    const seen = [];
    await ENGINES.node.run(range(50), [latencyMonitor(flow, { registry })], (n) => seen.push(n));
    expect([seen, rig.reports.length]).toEqual([[0, 1], 1]);
  });

  test('an element that it cannot take fails the pipeline', async () => {
    const piping = ENGINES.node.run([{}], [latencyMonitor(new PassThrough(), { registry })], () => {});
    await expect(piping).rejects.toMatchObject({ code: 'ERR_INVALID_ARG_TYPE' });
  });

  test('concurrency leaves out the queue inside a composed stream', async () => {
    ({ registry } = rig = fakeTimeRig());
    const flow = Duplex.from(async function* (source) {
      for await (const n of source) yield sleep(200).then(() => n);
    });
    await runOut(
      ENGINES.node.run(range(30), [latencyMonitor(flow, { name: 's', registry, concurrency: 1 })], () => {}),
    );
    expect(rig.latency('s')).toMatchObject({ count: 30, meanMs: 200 });
  });
});
