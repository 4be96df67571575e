import { flush, InstrumentedSink, Latency, Throughput } from 'sinkmeter';
import { createRig, deferred, settled } from '../support/rig';
import { createSdk } from '../support/sdk';

function createSink(options: object = {}) {
  const sdk = createSdk();
  const rig = createRig({ meterProvider: sdk.provider });
  class Sink extends InstrumentedSink {
    @Throughput({ registry: rig.registry, metricsLabel: 'test', ...options })
    send(work?: Promise<void>) {
      rig.clock.advance(1);
      return work;
    }
    sendMany(count: number) {
      for (let item = 0; item < count; item++) this.send();
    }
  }
  const finals = () => rig.reports.filter(({ reason }) => reason === 'final').map(({ run }) => run.count);
  return { ...rig, sdk, Sink, finals };
}

afterEach(() => jest.useRealTimers());

test.each([
  [25, [10, 20, 25]],
  [20, [10, 20]],
  [0, []],
])('%i items with a batch size of 10 log lines for %j, whatever the idle time before disposal', (count, logged) => {
  const { Sink, clock, lines } = createSink({ reportBatchSize: 10 });
  {
    using sink = new Sink();
    clock.advance(3_600_000);
    sink.sendMany(count);
    clock.advance(3_600_000);
  }
  expect(lines).toEqual(
    logged.map((n) => `[Sink.send] Processed ${n} items in ${n} milliseconds at 1.000 items/milliseconds`),
  );
});

test('two using blocks in turn report their own items, and add up in the totals', async () => {
  const { Sink, finals, items, sdk, clock } = createSink();
  for (const count of [5, 7]) {
    using sink = new Sink();
    sink.sendMany(count);
    clock.advance(500);
  }
  expect(finals()).toEqual([5, 7]);
  expect(items('Sink.send')).toMatchObject({ processed: 12, elapsedMs: 12 });
  expect(await sdk.values('items.processed')).toEqual([12]);
});

test.each(['no', 'first', 'last'])(
  "disposal runs a subclass's close and then reports once, with super called %s",
  (when) => {
    const { Sink, finals } = createSink();
    class Buffered extends Sink {
      override close() {
        if (when === 'first') super.close();
        this.sendMany(2);
        if (when === 'last') super.close();
      }
    }
    {
      using sink = new Buffered();
      sink.sendMany(3);
    }
    expect(finals()).toEqual([5]);
  },
);

test.each([Symbol.dispose, Symbol.asyncDispose])(
  '%p reports even if close throws, and the error reaches the caller',
  async (key) => {
    const { Sink, finals } = createSink();
    class Broken extends Sink {
      override close() {
        throw new Error('cannot close');
      }
    }
    const sink = new Broken();
    sink.send();
    await expect(async () => sink[key]()).rejects.toThrow('cannot close');
    expect(finals()).toEqual([1]);
  },
);

test("disposing twice closes once, reports once, and leaves another instance's run alone", async () => {
  const { Sink, finals } = createSink();
  const [sink, other] = [new Sink(), new Sink()];
  const close = jest.spyOn(sink, 'close');
  sink.send();
  sink[Symbol.dispose]();
  other.send();
  sink[Symbol.dispose]();
  await sink[Symbol.asyncDispose]();
  expect([close.mock.calls.length, finals()]).toEqual([1, [1]]);
});

test('close() by hand reports, and disposal does not close again', () => {
  const { Sink, finals } = createSink();
  const sink = new Sink();
  const close = jest.spyOn(sink, 'close');
  sink.send();
  sink.close();
  expect(finals()).toEqual([1]);
  sink[Symbol.dispose]();
  expect([close.mock.calls.length, finals()]).toEqual([1, [1]]);
});

test('using reports calls in flight as such, and they are reported when they have ended', async () => {
  const { Sink, lines, finals, registry, clock } = createSink();
  const work = deferred();
  {
    using sink = new Sink();
    sink.send();
    sink.send(work.promise);
  }
  expect(lines).toEqual(['[Sink.send] Processed 1 items in 1 milliseconds at 1.000 items/milliseconds (1 in flight)']);
  clock.advance(8);
  work.resolve();
  await settled();
  registry.flush();
  expect(finals()).toEqual([1, 1]);
  expect(registry.get('Sink.send')?.throughput).toMatchObject({ processed: 2, elapsedMs: 10 });
});

test("await using closes first, then waits for this instance's calls alone", async () => {
  const { Sink, lines } = createSink();
  const work = deferred();
  class Batching extends Sink {
    override close() {
      setImmediate(work.resolve);
    }
  }
  new Sink().send(deferred().promise);
  {
    await using sink = new Batching();
    sink.send(work.promise);
  }
  expect(lines).toEqual([expect.stringMatching(/Processed 1 items [^(]*$/)]);
});

test.each([
  [undefined, 5000],
  [{ disposeTimeoutMs: 200 }, 200],
])('await using gives up on a call that hangs (options %j)', async (options, limitMs) => {
  jest.useFakeTimers();
  const { Sink, lines } = createSink();
  const sink = new Sink(options);
  sink.send(deferred().promise);
  const disposal = sink[Symbol.asyncDispose]();
  await jest.advanceTimersByTimeAsync(limitMs - 1);
  expect(lines).toEqual([]);
  await jest.advanceTimersByTimeAsync(1);
  await disposal;
  expect([lines, jest.getTimerCount()]).toEqual([[expect.stringContaining('(1 in flight)')], 0]);
});

test('using with an async close reports at once, and again for what the closing still sends', async () => {
  const { Sink, finals } = createSink();
  class Buffered extends Sink {
    override async close() {
      await settled();
      await this.send(Promise.resolve());
    }
  }
  {
    using sink = new Buffered();
    sink.sendMany(3);
  }
  expect(finals()).toEqual([3]);
  await settled();
  await settled();
  expect(finals()).toEqual([3, 1]);
});

test('flush reports the stages of any instance, inherited ones included, innermost first, and no others', () => {
  const { registry, lines } = createRig();
  class Base {
    @Latency({ registry }) write() {}
    @Throughput({ registry }) unused() {}
  }
  class Derived extends Base {
    @Throughput({ registry }) send() {
      this.write();
    }
  }
  class Other {
    @Throughput({ registry }) send() {}
  }
  const sink = new Derived();
  sink.send();
  new Other().send();
  flush(sink);
  flush(sink);
  flush({});
  expect(lines.map((line) => line.split(' ')[0])).toEqual(['[Base.write]', '[Derived.send]']);
  expect(() => flush(undefined as never)).toThrow('flush: the instance must be an object, got undefined');
});

test('instances that overlap and are disposed in turn give the true total time', async () => {
  const { Sink, clock, items, finals } = createSink();
  const requests = [];
  for (let turn = 0; turn < 12; turn++) {
    clock.ms = turn * 100;
    if (turn < 10) {
      const [sink, work] = [new Sink(), deferred()];
      requests.push({ sink, work, sent: sink.send(work.promise) });
    }
    if (turn < 2) continue;
    clock.ms = turn * 100 + 10;
    const { sink, work, sent } = requests.shift()!;
    work.resolve();
    await sent;
    await sink[Symbol.asyncDispose]();
  }
  expect([finals().length, items('Sink.send')?.elapsedMs]).toEqual([10, 1110]);
});
