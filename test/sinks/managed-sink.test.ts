import * as s from 'sinkmeter/sinks';
import { runScript } from '../support/child';
import { deferred, settled } from '../support/rig';
import { boom, failing, watch } from './fixtures';

describe('a ready-made sink driven by hand', () => {
  test('is synchronous when its work is, and closes once', async () => {
    const sink = s.toArray();
    expect([sink.send(1), sink.done, sink.close(), sink.close(), sink.done]).toEqual([
      undefined,
      false,
      undefined,
      undefined,
      true,
    ]);
    await expect(sink.result).resolves.toEqual([1]);
    expect(() => sink.send(2)).toThrow('toArray: send was called after close');
  });

  test('has its result as soon as it needs no more, and drops what follows', async () => {
    const sink = s.first();
    sink.send(1);
    sink.send(2);
    expect(sink.done).toBe(true);
    await expect(sink.result).resolves.toBe(1);
  });

  test('takes elements in turn from a sender who does not wait, and close waits for all', async () => {
    const sink = s.fold('', (text, item: string) => (item === 'b' ? text + item : settled().then(() => text + item)));
    const sends = [...'abcd'].map((item) => sink.send(item));
    await sink.close();
    await Promise.all(sends);
    await expect(sink.result).resolves.toBe('abcd');
  });

  test('throws its failure from send, and not again from close', async () => {
    const sink = s.forEach(() => failing().next());
    expect(() => sink.send(1)).toThrow(boom);
    expect(() => sink.send(2)).toThrow(boom);
    expect(sink.close()).toBeUndefined();
    await expect(sink.result).rejects.toBe(boom);
  });

  test('rejects the sends that wait when one fails, and takes none of them', async () => {
    const f = jest.fn((item) => (item === 1 ? settled() : failing().next()));
    const sink = s.forEach(f);
    const sends = await Promise.allSettled([1, 2, 3].map((item) => sink.send(item)));
    expect(sends.map(({ status }) => status)).toEqual(['fulfilled', 'rejected', 'rejected']);
    expect(f).toHaveBeenCalledTimes(2);
  });

  test('throws from close a failure that came when no send was there to throw it', async () => {
    const call = deferred();
    const sink = s.forEach(() => call.promise, { parallelism: 2 });
    sink.send(1);
    call.reject(boom);
    await settled();
    expect(() => sink.close()).toThrow(boom);
  });

  test('is told of a failure by fail, which ends the send in flight', async () => {
    const sink = s.never();
    const send = watch(sink.send(1));
    await sink.fail(boom);
    await expect(sink.result).rejects.toBe(boom);
    expect(send).toEqual({ state: 'rejected', value: boom });
  });

  test('keeps its result when fail comes after close', async () => {
    const sink = s.toArray();
    sink.close();
    sink.fail(boom);
    await expect(sink.result).resolves.toEqual([]);
  });

  test('is closed by await using', async () => {
    const callback = jest.fn();
    {
      await using sink = s.onComplete(callback);
      sink.send(1);
    }
    expect(callback.mock.calls).toEqual([[]]);
  });
});

describe('in a process of its own', () => {
  const prelude = `
    const s = require('sinkmeter/sinks');
    const { ThroughputSink } = require('sinkmeter');
    process.on('unhandledRejection', (error) => console.log('unhandled', error.message));
    function* failing() { yield 1; throw new Error('boom'); }`;

  test('a result that no one reads is no unhandled rejection', async () => {
    const script = `${prelude}
      s.first().close();
      s.broadcast(s.last(), s.mapResult(s.min(), String)).close();
      s.toArray().fail(new Error('told'));
      new ThroughputSink({ send() {} }).fail(new Error('told'));
      s.runWith(failing(), s.broadcast(s.toArray(), s.lazy(s.never))).catch(() => {});
      s.runWith(failing(), s.broadcast(s.toArray(), s.lazy(s.last))).catch((error) => console.log(error.message));`;
    expect(await runScript(script)).toEqual({ code: 0, stdout: 'boom\n', stderr: '' });
  });

  test('a failed run that no one awaits is unhandled, once', async () => {
    const { stdout } = await runScript(`${prelude} s.runWith(failing(), s.broadcast(s.toArray(), s.ignore()));`);
    expect(stdout).toBe('unhandled boom\n');
  });

  test('a failure that goes on to the reader of a queue is not also unhandled', async () => {
    const script = `${prelude}
      const queue = s.queue();
      s.runWith(failing(), new ThroughputSink(s.contramap(String, queue), { logger: false }));
      setImmediate(() => queue.pull().then(queue.pull).catch((error) => console.log('read', error.message)));`;
    expect((await runScript(script)).stdout).toBe('read boom\n');
  });

  test("the ESM and CommonJS copies know each other's sinks and errors", async () => {
    const script = `${prelude}
      import('sinkmeter/sinks').then(async (esm) => {
        console.log(esm.runWith === s.runWith, await esm.runWith([1, 2], new ThroughputSink(esm.first(), { logger: false })));
        await esm.runWith([], s.last()).catch((error) => console.log(error instanceof esm.EmptyStreamError));
      });`;
    expect((await runScript(script)).stdout).toBe('false 1\ntrue\n');
  });
});
