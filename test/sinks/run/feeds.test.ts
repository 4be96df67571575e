import { AsyncLocalStorage } from 'node:async_hooks';
import { once } from 'node:events';
import { createReadStream } from 'node:fs';
import { createServer, get } from 'node:http';
import type { AddressInfo } from 'node:net';
import { PassThrough, Readable } from 'node:stream';
import { concatMap, map, Observable, of, range, Subject } from 'rxjs';
import { instrument } from 'sinkmeter';
import { cancelled, first, forEach, ignore, never, queue, runWith, toArray, toWritable } from 'sinkmeter/sinks';
import { subscriberFor } from '../../../src/sinks/run/subscriber';
import { createRig, deferred, settled } from '../../support/rig';
import { boom, captureWarnings, descriptorsOn, ownSink } from '../fixtures';

const warnings = captureWarnings();

describe('a generator', () => {
  test('has run its finally block when the run ends, and an error from there fails the run', async () => {
    async function* source() {
      try {
        yield 1;
      } finally {
        await settled();
        await Promise.reject(boom);
      }
    }
    await expect(runWith(source(), first())).rejects.toBe(boom);
  });

  test.each([
    ['bare', (source: AsyncIterable<number>) => source],
    ['inside a Node stream', (source: AsyncIterable<number>) => Readable.from(source)],
  ])('that is stuck, %s, does not hold up a cancellation, and is closed when it moves', async (_how, wrap) => {
    const gate = deferred();
    let closed = false;
    async function* source() {
      try {
        await gate.promise;
        yield 1;
      } finally {
        closed = true;
      }
    }
    const sink = queue();
    const run = runWith(wrap(source()), sink);
    await settled();
    sink.cancel();
    await run;
    gate.resolve();
    await settled();
    expect(closed).toBe(true);
  });

  test('that fails after the run has ended gives a warning', async () => {
    const gate = deferred();
    async function* source() {
      yield await gate.promise;
    }
    const sink = queue();
    const run = runWith(source(), sink);
    sink.cancel();
    await run;
    gate.reject(boom);
    await settled();
    expect(warnings).toEqual([boom]);
  });

  test('that is synchronous passes promises on as elements', async () => {
    const promise = new Promise(() => {});
    expect((await runWith([promise], toArray()))[0]).toBe(promise);
  });
});

describe('a Node stream', () => {
  test('that fails while the sink is busy fails the run', async () => {
    const source = new PassThrough();
    source.write('a');
    const run = runWith(source, never());
    await settled();
    source.destroy(boom);
    await expect(run).rejects.toBe(boom);
  });

  test('that always has an element lets its ticks run, which would else pile up', async () => {
    const items = Array.from({ length: 2000 }, (_, index) => index);
    let [waiting, most, busy] = [0, 0, false];
    const sink = ownSink(async () => {
      expect(busy).toBe(false);
      busy = true;
      most = Math.max(most, ++waiting);
      process.nextTick(() => waiting--);
      await Promise.resolve();
      busy = false;
    });
    await runWith(Readable.from(items), sink);
    expect(sink.calls).toEqual([...items, 'close']);
    expect(most).toBeLessThanOrEqual(256);
  });

  test("gives its elements to the sink in the caller's async context", async () => {
    const [storage, source, seen] = [new AsyncLocalStorage(), new PassThrough(), []];
    const run = storage.run('caller', () =>
      runWith(
        source,
        forEach(() => seen.push(storage.getStore())),
      ),
    );
    await settled();
    storage.run('writer', () => source.end('a'));
    await run;
    expect(seen).toEqual(['caller']);
  });

  test('of promises gives their values', async () => {
    const source = new PassThrough({ objectMode: true }).end(Promise.resolve(1));
    await expect(runWith(source, toArray())).resolves.toEqual([1]);
  });

  test('emits no error when the sink needs no more', async () => {
    const source = Readable.from([1, 2, 3]);
    await runWith(source, first());
    expect([source.closed, source.errored]).toEqual([true, null]);
  });

  test('that is destroyed before its end fails the run', async () => {
    const source = new PassThrough();
    const run = runWith(source, ignore());
    source.destroy();
    await expect(run).rejects.toMatchObject({ code: 'ERR_STREAM_PREMATURE_CLOSE' });
  });

  test.each([
    ['completion', ignore],
    ['cancellation', first],
    ['cancellation before it is open', cancelled],
    ['failure', () => forEach(() => Promise.reject(boom))],
  ])('from a file is closed by %s', async (_ending, create) => {
    const source = createReadStream(__filename, { highWaterMark: 512 });
    await runWith(source, create()).catch((error) => expect(error).toBe(boom));
    expect([source.closed, descriptorsOn(__filename), warnings]).toEqual([true, 0, []]);
  });

  test("that is a client's response is cancelled as far as the server's source", async () => {
    const served = deferred<unknown>();
    const server = createServer((_request, response) => {
      const source = new PassThrough();
      source.write('a');
      runWith(source, toWritable(response)).catch(({ code }) => served.resolve([code, source.destroyed]));
    }).listen(0, '127.0.0.1');
    await once(server, 'listening');
    try {
      const [response] = await once(get(`http://127.0.0.1:${(server.address() as AddressInfo).port}`), 'response');
      expect(String(await runWith(response, first()))).toBe('a');
      await expect(served.promise).resolves.toEqual(['ERR_STREAM_PREMATURE_CLOSE', true]);
      expect(warnings).toEqual([]);
    } finally {
      server.close().closeAllConnections();
    }
  });

  test("that is a server's request can be answered after a cancellation", async () => {
    const server = createServer(async (request, response) => {
      await runWith(request, first());
      response.end('enough');
    }).listen(0, '127.0.0.1');
    await once(server, 'listening');
    try {
      const body = new ReadableStream({ start: (out) => out.enqueue(new Uint8Array(10)) });
      const url = `http://127.0.0.1:${(server.address() as AddressInfo).port}`;
      expect(await (await fetch(url, { method: 'POST', body, duplex: 'half' })).text()).toBe('enough');
    } finally {
      server.close().closeAllConnections();
    }
  });
});

describe('a Web stream', () => {
  test("is cancelled with the sink's error, and unlocked", async () => {
    const cancel = jest.fn();
    const source = new ReadableStream({ pull: (out) => out.enqueue(1), cancel });
    await expect(
      runWith(
        source,
        forEach(() => Promise.reject(boom)),
      ),
    ).rejects.toBe(boom);
    expect([cancel.mock.calls, source.locked]).toEqual([[[boom]], false]);
  });

  test('that fails while the sink is busy fails the run', async () => {
    const source = new ReadableStream({
      start: (out) => out.enqueue(1),
      pull: () => settled().then(() => Promise.reject(boom)),
    });
    await expect(runWith(source, never())).rejects.toBe(boom);
  });

  test('that is one branch of a tee can be cancelled alone', async () => {
    const [branch] = new ReadableStream({ pull: (out) => out.enqueue(1) }).tee();
    await expect(runWith(branch, first())).resolves.toBe(1);
  });

  test('that is locked fails the run, and the sink is closed', async () => {
    const source = new ReadableStream();
    source.getReader();
    const sink = ownSink();
    await expect(runWith(source, sink)).rejects.toThrow('locked');
    expect(sink.calls).toEqual(['close']);
  });
});

describe('an Observable', () => {
  test('that is synchronous and endless is stopped, through operators and a measured method', async () => {
    const endless = () => range(1, Infinity).pipe(map((n) => n * 2));
    await expect(runWith(endless(), first())).resolves.toBe(2);
    const measured = instrument(endless, { latency: { registry: createRig().registry } });
    await expect(runWith(measured(), first())).resolves.toBe(2);
  });

  test('may be maxBuffered elements ahead of a slow sink, and no more', async () => {
    const sink = ownSink(settled);
    await runWith(range(1, 4), sink, { maxBuffered: 3 });
    expect(sink.calls).toEqual([1, 2, 3, 4, 'close']);
    await expect(runWith(range(1, 5), ownSink(settled), { maxBuffered: 3 })).rejects.toThrow(
      'runWith: the Observable is more than 3 elements ahead of the sink, and cannot be held back. Raise maxBuffered',
    );
    await expect(runWith(range(1, Infinity), never())).rejects.toThrow('more than 100000 elements');
  });

  test('keeps its order when the sink makes it emit', async () => {
    const subject = new Subject<number>();
    const seen: number[] = [];
    const run = runWith(
      subject,
      forEach((n) => (n < 3 ? subject.next(n + 1) : subject.complete(), seen.push(n))),
    );
    subject.next(1);
    await run;
    expect(seen).toEqual([1, 2, 3]);
  });

  test('from another library is unsubscribed from', async () => {
    const unsubscribe = jest.fn();
    const source = {
      subscribe: (observer: { next(n: number): void }) => (observer.next(1), observer.next(2), { unsubscribe }),
    };
    await expect(runWith(source, first())).resolves.toBe(1);
    expect(unsubscribe).toHaveBeenCalledTimes(1);
  });

  test('whose teardown throws fails the run', async () => {
    const source = new Observable((subscriber) => {
      subscriber.next(1);
      return () => {
        throw boom;
      };
    });
    await expect(runWith(source, first())).rejects.toBe(boom);
  });

  test('leaves none of the inner subscriptions that have ended', () => {
    const subscriber = subscriberFor({ next() {}, error() {}, complete() {} }, () => {});
    const add = jest.spyOn(subscriber, 'add');
    const subject = new Subject<number>();
    subject.pipe(concatMap((n) => of(n))).subscribe(subscriber);
    add.mockClear();
    subject.next(1);
    const inner = jest.spyOn(add.mock.calls[0][0] as { unsubscribe(): void }, 'unsubscribe');
    subscriber.unsubscribe();
    expect([inner.mock.calls.length, subject.observed]).toEqual([0, false]);
  });
});
