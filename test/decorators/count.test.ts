import { flush, Throughput } from 'sinkmeter';
import { createRig } from '../support/rig';

function sinkWith(options: object) {
  const rig = createRig();
  class Sink {
    @Throughput({ registry: rig.registry, ...options })
    send(_data: unknown, _more?: unknown) {
      rig.clock.advance(1);
      return 'sent';
    }
  }
  return { ...rig, sink: new Sink() };
}

test('a batch that jumps over several multiples makes one report', () => {
  const { sink, reports } = sinkWith({ count: (size: number) => size, reportBatchSize: 10 });
  for (const size of [4, 31, 4, 1, 0]) sink.send(size);
  expect(reports.map(({ run }) => run.count)).toEqual([35, 40]);
});

test.each([NaN, Infinity, -1, 1.5, '3', undefined])(
  'a count of %p warns once, adds nothing and spoils no total',
  (bad) => {
    const { sink, items, warnings } = sinkWith({ count: (size: number) => size });
    expect([2, bad, bad, 3].map((size) => sink.send(size))).toEqual(['sent', 'sent', 'sent', 'sent']);
    expect(items('Sink.send')).toEqual({
      received: 5,
      processed: 5,
      failed: 0,
      inFlight: 0,
      elapsedMs: 4,
      ratePerSecond: 1250,
    });
    expect(warnings).toEqual([expect.stringContaining('[Sink.send] count failed, so such calls add no items')]);
  },
);

test.each([
  ['throws', () => JSON.parse('{')],
  ['rejects', () => Promise.reject(new Error('late'))],
])('a count that %s never reaches the caller', (_how, count) => {
  const { sink, warnings } = sinkWith({ count });
  expect([sink.send(1), sink.send(2)]).toEqual(['sent', 'sent']);
  expect(warnings).toHaveLength(1);
});

test.each([
  ['text as UTF-8', 'é€😀', 9],
  ['a Buffer', Buffer.alloc(7), 7],
  ['a view of part of a buffer', new Float64Array(new ArrayBuffer(64), 8, 2), 16],
  ['an ArrayBuffer', new ArrayBuffer(5), 5],
  ['a Blob', new Blob(['abc']), 3],
  ['an array of chunks', ['é', Buffer.alloc(3)], 5],
])("'bytes' measures %s", (_what, data, size) => {
  const { sink, items } = sinkWith({ count: 'bytes' });
  sink.send(data, 'hex');
  expect(items('Sink.send')?.processed).toBe(size);
});

test("'bytes' changes the default wording and batch, and warns of what has no size", () => {
  const { sink, lines, warnings } = sinkWith({ count: 'bytes' });
  const megabyte = Buffer.alloc(1e6);
  for (let call = 0; call < 101; call++) sink.send(megabyte);
  sink.send({ length: 3 });
  flush(sink);
  expect(lines).toEqual([
    '[Sink.send] Processed 100,000,000 bytes in 100 milliseconds at 1,000,000.000 bytes/milliseconds',
    '[Sink.send] Processed 101,000,000 bytes in 101 milliseconds at 1,000,000.000 bytes/milliseconds',
  ]);
  expect(warnings).toEqual([expect.stringContaining("'bytes' needs a string, binary data")]);
});

test("'emitted' on a method that emits nothing is no silent zero", () => {
  const { sink, warnings } = sinkWith({ count: 'emitted' });
  sink.send(1);
  sink.send(2);
  expect(warnings).toEqual([expect.stringContaining("count: 'emitted' needs a generator or an Observable")]);
});

test('isFailure counts a returned error as a failure, and the caller still gets it', async () => {
  const { registry, items, warnings } = createRig();
  class Client {
    @Throughput({ registry, isFailure: (response: { ok: boolean }) => !response.ok })
    async send(response: unknown) {
      return response;
    }
  }
  const responses = [{ ok: true }, { ok: false }, null, null];
  for (const response of responses) expect(await new Client().send(response)).toBe(response);
  expect(items('Client.send')).toMatchObject({ processed: 3, failed: 1 });
  expect(warnings).toEqual([expect.stringContaining('isFailure failed, so such calls count as processed')]);
});
