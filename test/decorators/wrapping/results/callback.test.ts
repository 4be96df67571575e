import assert from 'node:assert';
import { once } from 'node:events';
import { Readable, Transform, Writable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import { disposable, Latency, Throughput } from 'sinkmeter';
import { createRig } from '../../../support/rig';

type Done = (error?: Error | null, value?: unknown) => void;

test("a Writable's call ends at its callback, and its back-pressure is unchanged", async () => {
  const { registry, clock, items, latency, lines } = createRig();
  const waiting: Done[] = [];
  @Throughput({ registry, count: 'bytes' })
  @Latency()
  class Slow extends Writable {
    override _write(_chunk: unknown, _encoding: string, done: Done) {
      waiting.push(done);
    }
  }
  const sink = new Slow({ highWaterMark: 4, decodeStrings: false });
  expect([sink.write('é'), sink.write('00ff00', 'hex')]).toEqual([true, false]);
  expect(items('Slow._write')).toMatchObject({ inFlight: 2, processed: 0 });
  for (const ms of [7, 3]) {
    clock.advance(ms);
    waiting.shift()!();
  }
  await once(sink.end(), 'close');
  expect(latency('Slow._write')).toMatchObject({ count: 2, minMs: 3, maxMs: 7 });
  expect(lines[0]).toBe('[Slow._write] Processed 5 bytes in 10 milliseconds at 0.500 bytes/milliseconds');
});

test.each([
  [undefined, 3],
  ['bytes' as const, 6],
])('_writev with count %p counts what its chunks hold', async (count, expected) => {
  const { registry, items } = createRig();
  class Batched extends Writable {
    @Throughput({ registry, count })
    override _writev(_chunks: unknown[], done: Done) {
      done();
    }
  }
  const sink = new Batched();
  sink.cork();
  for (const chunk of ['a', 'bb', 'ccc']) sink.write(chunk);
  await once(sink.end(), 'close');
  expect(items('Batched._writev')?.processed).toBe(expected);
});

test('a Transform passes its values on, and an error that it calls back with is a failure', async () => {
  const { registry, items } = createRig();
  @Throughput({ registry })
  class Invert extends Transform {
    override _transform(value: number, _encoding: string, done: Done) {
      done(value === 0 ? new RangeError('zero') : null, 1 / value);
    }
  }
  const seen: number[] = [];
  const invert = new Invert({ objectMode: true }).on('data', (value) => seen.push(value));
  await expect(pipeline(Readable.from([1, 2, 0]), invert)).rejects.toThrow('zero');
  expect(seen).toEqual([1, 0.5]);
  expect(items('Invert._transform')).toMatchObject({ processed: 2, failed: 1 });
});

test('with callback: true, the callback gets its this and arguments each time, and the call counts once', () => {
  const { registry, items } = createRig();
  class Client {
    @Throughput({ registry, callback: true })
    send(done?: Done) {
      return [done?.call('self', null, 1), done?.(new Error('again'))];
    }
  }
  const done = jest.fn(() => 'answer');
  expect(new Client().send(done)).toEqual(['answer', 'answer']);
  expect([done.mock.contexts[0], done.mock.calls[0]]).toEqual(['self', [null, 1]]);
  new Client().send();
  expect(items('Client.send')).toMatchObject({ received: 2, processed: 2, failed: 0 });
});

test('a method that throws or rejects instead of calling back has failed', async () => {
  const { registry, items } = createRig();
  @Throughput({ registry, callback: true })
  class Client {
    send(_done: Done) {
      throw new Error('thrown');
    }
    async push(_done: Done) {
      throw new Error('rejected');
    }
  }
  expect(() => new Client().send(() => {})).toThrow('thrown');
  await expect(new Client().push(() => {})).rejects.toThrow('rejected');
  for (const name of ['Client.send', 'Client.push']) expect(items(name)).toMatchObject({ failed: 1, inFlight: 0 });
});

test('a result that throws when it is read reaches the caller', () => {
  const { registry, items } = createRig();
  const strict = new Proxy({}, { get: (_target, key) => assert.fail(`no ${String(key)}`) });
  @Throughput({ registry, callback: true })
  class Client {
    send(done?: Done) {
      done?.();
      return strict;
    }
    close() {
      return strict;
    }
  }
  const client = disposable(new Client());
  expect([client.send(() => {}), client.send(), client.close()].every((result) => result === strict)).toBe(true);
  disposable(new Client())[Symbol.dispose]();
  expect(items('Client.send')).toMatchObject({ processed: 2, inFlight: 0 });
});
