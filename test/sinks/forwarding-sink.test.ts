import { InstrumentedSink, LatencySink, Throughput, ThroughputSink } from 'sinkmeter';
import { broadcast, contramap, first, forEach, never, queue, runWith, toArray } from 'sinkmeter/sinks';
import { createRig, deferred, settled } from '../support/rig';
import { boom, failing, ownSink, sourceOf, watch } from './fixtures';

let rig: ReturnType<typeof createRig>;
beforeEach(() => (rig = createRig()));
const named = (name: string, more = {}) => ({ name, registry: rig.registry, ...more });
const reported = () => rig.reports.map(({ name, reason }) => `${name.replace('.send', '')} ${reason}`);

describe.each([
  ['ThroughputSink', ThroughputSink],
  ['LatencySink', LatencySink],
])('%s', (className, Measured) => {
  test('forwards the very item, synchronously, to a method of the destination', () => {
    const destination = { send: jest.fn(() => false as never) };
    const item = {};
    expect(new Measured(destination, named('a')).send(item)).toBe(false);
    expect(destination.send.mock.calls).toEqual([[item]]);
    expect((destination.send.mock.calls[0] as unknown[])[0]).toBe(item);
    expect(destination.send.mock.contexts[0]).toBe(destination);
  });

  test("passes on the destination's errors, and goes on", async () => {
    const sink = new Measured(
      ownSink((item) => (item === 1 ? failing().next() : Promise.reject(boom))),
      named('a'),
    );
    expect(() => sink.send(1)).toThrow(boom);
    await expect(sink.send(2)).rejects.toBe(boom);
    expect(sink.done).toBe(false);
  });

  test('closes the destination once, and then reports once', async () => {
    const destination = ownSink(undefined, () => expect(reported()).toEqual([]));
    {
      using sink = new Measured(destination, named('a'));
      sink.send(1);
      expect([sink.close(), sink.close(), sink.done]).toEqual([undefined, undefined, true]);
      await expect(sink.result).resolves.toBeUndefined();
    }
    expect([destination.calls, reported()]).toEqual([[1, 'close'], ['a final']]);
  });

  test('reports when closing throws', async () => {
    const sink = new Measured(
      ownSink(undefined, () => failing().next()),
      named('a'),
    );
    sink.send(1);
    expect(() => sink.close()).toThrow(boom);
    expect(reported()).toEqual(['a final']);
    await expect(sink.result).rejects.toBe(boom);
  });

  test('reports when an async close has rejected, and not before', async () => {
    const closing = deferred();
    const sink = new Measured(
      ownSink(undefined, () => closing.promise),
      named('a'),
    );
    sink.send(1);
    const closed = sink.close();
    await settled();
    expect(reported()).toEqual([]);
    closing.reject(boom);
    await expect(closed).rejects.toBe(boom);
    expect(reported()).toEqual(['a final']);
  });

  test('await using waits for the items in flight', async () => {
    const work = deferred();
    const block = watch(
      (async () => {
        await using sink = new Measured(
          ownSink(() => work.promise),
          named('a'),
        );
        sink.send(1);
      })(),
    );
    await settled();
    expect([block.state, reported()]).toEqual(['pending', []]);
    work.resolve();
    await settled();
    expect([block.state, rig.reports.map(({ run }) => run.count)]).toEqual(['resolved', [1]]);
  });

  test('with no name has a stage of its own, which leaves the registry when it closes', async () => {
    const [one, other] = [1, 2].map(() => new Measured(toArray(), { registry: rig.registry }));
    one.send(1);
    other.send(1);
    expect(rig.registry.snapshot().stages).toHaveLength(2);
    one.close();
    await runWith([2], other);
    expect(rig.registry.snapshot().stages).toEqual([]);
    expect(rig.reports.map(({ run }) => run.count)).toEqual([1, 2]);
  });

  test('names a bad destination or option', () => {
    expect(() => new Measured({} as never)).toThrow(`new ${className}: the destination must be an object with a send`);
    expect(() => new Measured(ownSink(), { reportBatchSize: 0 })).toThrow(
      `new ${className}: reportBatchSize must be a whole number of 1 or more, got 0`,
    );
    expect(() => new Measured(ownSink(), { batch: 1 } as never)).toThrow(`new ${className}: unknown option batch`);
  });

  test("passes on a destination's result, and has reported by then", async () => {
    await expect(runWith([1, 2], new Measured(toArray(), named('a')))).resolves.toEqual([1, 2]);
    expect(reported()).toEqual(['a final']);
  });

  test("passes on a destination's cancellation, with the last item counted", async () => {
    const { source, seen } = sourceOf('Observable', [1, 2]);
    await expect(runWith(source, new Measured(new Measured(first(), named('in')), named('out')))).resolves.toBe(1);
    expect([seen, rig.reports.map(({ run }) => run.count)]).toEqual([{ pulled: 1, released: 1 }, [1, 1]]);
  });

  test("passes a source's failure to the destination", async () => {
    const destination = queue();
    await expect(runWith(failing(), new Measured(destination, named('a')))).rejects.toBe(boom);
    await expect(destination.pull()).rejects.toBe(boom);
  });

  test('closes the destination when a subclass calls super.close() late', async () => {
    class Late extends Measured<number, void> {
      async close() {
        await settled();
        await super.close();
      }
    }
    const destination = ownSink();
    await runWith([1], new Late(destination, named('a')));
    expect([destination.calls, reported()]).toEqual([[1, 'close'], ['a final']]);
  });

  test('gives the result when a subclass never calls super.close()', async () => {
    class Forgetful extends Measured<number, number[]> {
      close() {}
    }
    await expect(runWith([1], new Forgetful(toArray(), named('a')))).resolves.toEqual([1]);
  });

  test("fail closes a user's sink, and rejects the result", async () => {
    const destination = ownSink();
    const sink = new Measured(destination, named('a'));
    sink.fail(boom);
    expect(destination.calls).toEqual(['close']);
    await expect(sink.result).rejects.toBe(boom);
    await expect(runWith([1], sink)).rejects.toThrow('already in use or closed');
  });
});

describe('the figures', () => {
  test("include the destination's work", async () => {
    const destination = forEach(async () => (await settled(), rig.clock.advance(200)));
    await runWith(
      ['ab', 'é'],
      new ThroughputSink(new LatencySink(destination, named('l')), named('t', { count: 'bytes' })),
    );
    expect(rig.items('t')).toMatchObject({ processed: 4, elapsedMs: 400, ratePerSecond: 10 });
    expect(rig.latency('l')).toMatchObject({ count: 2, meanMs: 200 });
  });

  test.each([
    ['throws', (item: number) => item === 2 && failing().next()],
    ['rejects', async (item: number) => item === 2 && failing().next()],
  ])('of the final report have the item as failed when the destination %s', async (_how, f) => {
    const sink = new ThroughputSink(broadcast(new ThroughputSink(forEach(f), named('in'))), named('out'));
    await expect(runWith([1, 2, 3], sink)).rejects.toBe(boom);
    expect(rig.lines).toEqual(
      ['in', 'out'].map((name) => expect.stringMatching(`^.${name}. Processed 1 .*\\(1 failed\\)$`)),
    );
  });

  test('have an item that an abort cut short as failed', async () => {
    const controller = new AbortController();
    const run = runWith([1], new ThroughputSink(never(), named('a')), { signal: controller.signal });
    controller.abort(boom);
    await expect(run).rejects.toBe(boom);
    expect(rig.reports.map(({ run }) => run)).toMatchObject([{ count: 0, failed: 1 }]);
  });

  test('under plain using have unfinished items as in flight', () => {
    {
      using sink = new ThroughputSink(
        ownSink(() => new Promise(() => {})),
        named('a'),
      );
      sink.send(1);
    }
    expect(rig.lines).toEqual([expect.stringContaining('(1 in flight)')]);
  });
});

describe('in nested sinks the innermost reports first', () => {
  const batch = { reportBatchSize: 2 };
  const destinations: Record<string, (closed: () => void) => { send(item: number): void }> = {
    'a ThroughputSink': (close) => new ThroughputSink({ send() {}, close }, named('in', batch)),
    'an InstrumentedSink': (closed) =>
      new (class extends InstrumentedSink {
        @Throughput(named('in', batch))
        send() {}
        close = closed;
      })(),
    'a decorated class': (closed) => {
      @Throughput(named('in', batch))
      class Decorated {
        send() {}
        close() {
          closed();
        }
      }
      return new Decorated();
    },
    'a class with a decorated method': (closed) =>
      new (class {
        @Throughput(named('in', batch))
        send() {}
        async close() {
          closed();
        }
      })(),
  };
  const order = ['in batch', 'mid batch', 'out batch', 'in final', 'mid final', 'out final'];

  describe.each(Object.entries(destinations))('around %s', (_name, create) => {
    const nest = (inner: { send(item: number): void }) =>
      new ThroughputSink(new LatencySink(inner, named('mid', batch)), named('out', batch));

    test('driven by hand', async () => {
      const closed = jest.fn();
      {
        await using sink = nest(create(closed));
        for (const item of [1, 2, 3]) sink.send(item);
      }
      expect([reported(), closed.mock.calls.length]).toEqual([order, 1]);
    });

    test('through a composed sink, under runWith and await using at once', async () => {
      const closed = jest.fn();
      {
        await using sink = nest(contramap(Number, create(closed)));
        await runWith([1, 2, 3], sink);
      }
      expect([reported(), closed.mock.calls.length]).toEqual([order, 1]);
    });
  });

  test('and an InstrumentedSink that runWith has closed is not closed again by its disposal', async () => {
    const closed = jest.fn();
    {
      using sink = destinations['an InstrumentedSink'](closed) as InstrumentedSink & { send(): void };
      await runWith([1], sink);
    }
    expect([reported(), closed.mock.calls.length]).toEqual([['in final'], 1]);
  });
});
