import { Readable, Writable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import { disposable, InstrumentedSink, Latency, Throughput } from 'sinkmeter';
import { createRig, deferred, settled } from '../support/rig';

const counts = ({ reports }: ReturnType<typeof createRig>) => reports.map(({ run }) => run.count);

test('a decorated class with no disposal gains it, and no close', () => {
  const rig = createRig();
  @Throughput({ registry: rig.registry })
  class Sink {
    send() {}
  }
  {
    using sink = disposable(new Sink());
    sink.send();
    expect([Reflect.ownKeys(sink), 'close' in sink]).toEqual([[], false]);
  }
  expect(counts(rig)).toEqual([1]);
});

test('its own close keeps its arguments and result, runs each time it is called, and is followed by the reports', async () => {
  const rig = createRig();
  const closed = jest.fn();
  @Throughput({ registry: rig.registry })
  @Latency()
  class Sink {
    send() {}
    async close(reason: string) {
      await settled();
      this.send();
      closed();
      return reason;
    }
  }
  const sink = new Sink();
  sink.send();
  expect([await sink.close('done'), Sink.prototype.close.name]).toEqual(['done', 'close']);
  expect(counts(rig)).toEqual([2, 2]);
  await disposable(sink)[Symbol.asyncDispose]();
  expect(closed).toHaveBeenCalledTimes(1);
  await sink.close('again');
  expect(closed).toHaveBeenCalledTimes(2);
});

test.each([
  [Symbol.dispose, Symbol.dispose],
  [Symbol.dispose, Symbol.asyncDispose],
  [Symbol.asyncDispose, Symbol.asyncDispose],
  [Symbol.asyncDispose, Symbol.dispose],
])('its own %p runs once under %p, and one report follows', async (own, used) => {
  const rig = createRig();
  const events: string[] = [];
  @Throughput({ registry: rig.registry })
  class Sink {
    send() {}
    close() {
      events.push('close');
    }
    [own]() {
      this.close();
      this.send();
      events.push('dispose');
    }
  }
  const sink = new Sink();
  sink.send();
  await sink[used]();
  await settled();
  expect([events, counts(rig)]).toEqual([['close', 'dispose'], [2]]);
});

test('an error from its own close reaches the caller after the reports', () => {
  const rig = createRig();
  @Throughput({ registry: rig.registry })
  class Sink {
    send() {}
    close() {
      throw new Error('cannot close');
    }
  }
  const sink = new Sink();
  sink.send();
  expect(() => sink.close()).toThrow('cannot close');
  expect(counts(rig)).toEqual([1]);
});

test('a decorated subclass of InstrumentedSink closes once and reports once', async () => {
  const rig = createRig();
  const closed = jest.fn();
  @Throughput({ registry: rig.registry })
  class Sink extends InstrumentedSink {
    async send() {
      await settled();
    }
    override async close() {
      await super.close();
      closed();
      void this.send();
    }
  }
  {
    await using sink = new Sink();
    void sink.send();
  }
  expect([closed.mock.calls.length, counts(rig)]).toEqual([1, [2]]);
});

test('disposable() serves an instance that has only method decorators', () => {
  const rig = createRig();
  const closed = jest.fn();
  class Sink {
    @Throughput({ registry: rig.registry }) send() {}
    close = closed;
  }
  {
    using sink = disposable(disposable(new Sink()));
    sink.send();
  }
  expect([closed.mock.calls.length, counts(rig)]).toEqual([1, [1]]);
  expect(() => disposable(Object.freeze(new Sink()))).toThrow('disposable: disposal cannot be added');
});

test('each Node stream reports when it closes, before the pipeline resolves, also when it is destroyed', async () => {
  const rig = createRig();
  class Sink extends Writable {
    @Throughput({ registry: rig.registry })
    override _write(chunk: Buffer, _encoding: string, done: (error?: Error) => void) {
      setImmediate(done, String(chunk) === 'bad' ? new Error('bad chunk') : undefined);
    }
  }
  await pipeline(Readable.from(['a', 'b', 'c']), new Sink());
  expect(counts(rig)).toEqual([3]);
  await expect(pipeline(Readable.from(['a', 'bad', 'c']), new Sink())).rejects.toThrow('bad chunk');
  await settled();
  expect(rig.reports[1].run).toMatchObject({ count: 1, failed: 1 });
});

test('await using waits for a close that is under way', async () => {
  const rig = createRig();
  @Throughput({ registry: rig.registry })
  class Sink {
    send() {}
    async close() {
      await settled();
      this.send();
    }
  }
  {
    await using sink = disposable(new Sink());
    void sink.close();
  }
  expect(counts(rig)).toEqual([1]);
});

test('an inherited method that is replaced later is the one that runs', () => {
  const rig = createRig();
  class Base {
    send() {}
    close() {}
  }
  @Throughput({ registry: rig.registry, methods: ['send'] })
  class Sink extends Base {}
  const spies = [jest.spyOn(Base.prototype, 'send'), jest.spyOn(Base.prototype, 'close')];
  const sink = new Sink();
  sink.send();
  sink.close();
  expect([spies.map((spy) => spy.mock.calls.length), counts(rig)]).toEqual([[1, 1], [1]]);
});

test('await using waits for the first of two calls of close', async () => {
  const rig = createRig();
  const first = deferred();
  const results = [first.promise, Promise.resolve()];
  @Throughput({ registry: rig.registry })
  class Sink {
    send() {}
    close() {
      return results.shift();
    }
  }
  const sink = disposable(new Sink());
  expect(sink.close()).toBe(first.promise);
  await sink.close();
  const disposed = jest.fn();
  const disposal = sink[Symbol.asyncDispose]().then(disposed);
  await settled();
  expect(disposed).not.toHaveBeenCalled();
  first.resolve();
  await disposal;
});

test('an inherited close has one frame of ours below it in a stack trace', () => {
  class Base {
    close() {
      return new Error().stack!.split('\n').findIndex((frame) => frame.includes('depthOf'));
    }
  }
  const depthOf = (instance: Base) => instance.close();
  expect(depthOf(disposable(new Base()))).toBe(depthOf(new Base()) + 1);
});
