import { Writable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import { disposable, instrument, InstrumentedSink, Latency, Throughput } from 'sinkmeter';
import { createRig, deferred, settled } from '../support/rig';
import { createSdk } from '../support/sdk';

function createStore(options: object = {}) {
  const sdk = createSdk();
  const rig = createRig({ meterProvider: sdk.provider });
  class Store extends InstrumentedSink {
    @Throughput({ registry: rig.registry, timeUnit: 'auto', ...options })
    @Latency()
    write(ms = 1) {
      rig.clock.advance(ms);
    }
  }
  return { ...rig, sdk, Store };
}

const finals = ({ reports }: Pick<ReturnType<typeof createRig>, 'reports'>) =>
  reports.filter(({ reason }) => reason === 'final').map(({ name, run }) => `${name} ${run.count}`);

describe('instances that share a stage', () => {
  test('each report their own items, time and durations, and the stage has the sum', () => {
    const { Store, lines, items, latency, registry } = createStore();
    const [small, large] = [new Store(), new Store()];
    for (let row = 0; row < 20; row++) small.write(1);
    for (let row = 0; row < 10; row++) [large.write(4), small.write(1)].flat();
    small[Symbol.dispose]();
    for (let row = 0; row < 30; row++) large.write(4);
    large[Symbol.dispose]();
    registry.flush();
    expect(lines).toEqual([
      '[Store.write] Processed 30 items in 70 ms at 429 items/s',
      '[Store.write] Latency of 30 calls: mean 1 ms, p50 1 ms, p90 1 ms, p99 1 ms, max 1 ms',
      '[Store.write] Processed 40 items in 170 ms at 235 items/s',
      '[Store.write] Latency of 40 calls: mean 4 ms, p50 4 ms, p90 4 ms, p99 4 ms, max 4 ms',
    ]);
    expect([items('Store.write'), latency('Store.write')]).toMatchObject([
      { processed: 70, elapsedMs: 190 },
      { count: 70 },
    ]);
  });

  test('report nothing for one that did nothing, and a flush of the registry gives the whole run', () => {
    const rig = createStore();
    const [idle, closed, open] = [new rig.Store(), new rig.Store(), new rig.Store()];
    closed.write();
    open.write();
    idle[Symbol.dispose]();
    closed[Symbol.dispose]();
    rig.registry.flush();
    open[Symbol.dispose]();
    expect(finals(rig)).toEqual(['Store.write 1', 'Store.write 1', 'Store.write 2', 'Store.write 2']);
  });

  test('each show progress towards their own total', () => {
    const { Store, lines, registry } = createStore({ reportBatchSize: 2 });
    const [first, second] = [new Store({ total: 1 }), new Store({ total: 4 })];
    first.write();
    second.write();
    first.close();
    second.close();
    new Store().write();
    registry.flush();
    expect(lines.filter((line) => line.includes('Processed')).map((line) => /[\d.]+% done/.exec(line)?.[0])).toEqual([
      '40% done',
      '100% done',
      '25% done',
      undefined,
    ]);
  });

  test('are told apart when instrument() or disposable() was used on each', () => {
    const rig = createRig();
    class Client {
      send() {}
    }
    class Bus {
      @Throughput({ registry: rig.registry }) send() {}
    }
    new Bus().send();
    rig.registry.flush();
    const measured = () => instrument(new Client(), { registry: rig.registry, throughput: {} });
    for (const [one, two] of [
      [measured(), measured()],
      [disposable(new Bus()), disposable(new Bus())],
    ]) {
      for (const each of [one, two, two]) each.send();
      one[Symbol.dispose]();
      two[Symbol.dispose]();
    }
    expect(finals(rig).slice(1)).toEqual(['Client.send 1', 'Client.send 2', 'Bus.send 1', 'Bus.send 2']);
  });
});

describe("an instance's options", () => {
  test('name takes the place of the class, but not of a name that a method gives', () => {
    const rig = createRig();
    @Throughput({ registry: rig.registry, name: 'class' })
    class Store {
      send() {}
      @Throughput({ registry: rig.registry }) save() {}
      @Throughput({ registry: rig.registry, name: 'own' }) load() {}
    }
    for (const store of [disposable(new Store(), { name: 'orders' }), new Store()])
      [store.send(), store.save(), store.load()].flat();
    expect(rig.registry.snapshot().stages.map(({ name }) => name)).toEqual([
      'orders.send',
      'orders.save',
      'own',
      'class.send',
      'Store.save',
    ]);
  });

  test('metricsLabel and attributes go to the metrics, beside those of the method', async () => {
    const { Store, sdk } = createStore({ attributes: (ms: number) => ({ ms }) });
    new Store({ name: 'a', metricsLabel: 'orders', attributes: { region: 'eu' } }).write(2);
    new Store({ name: 'b', metricsLabel: 'users' }).write(3);
    expect((await sdk.collect())['items.processed']).toEqual([
      { attributes: { 'items.type': 'orders', region: 'eu', ms: 2 }, value: 1 },
      { attributes: { 'items.type': 'users', ms: 3 }, value: 1 },
    ]);
  });

  test('several methods get a label each, and two labels on one stage are warned of', async () => {
    const { Store, sdk, registry, warnings } = createStore();
    class Wider extends Store {
      @Throughput({ registry }) add() {}
    }
    const wider = new Wider({ metricsLabel: 'orders' });
    wider.add();
    wider.write();
    expect((await sdk.collect())['items.processed'].map(({ attributes }) => attributes['items.type'])).toEqual([
      'orders.add',
      'orders.write',
    ]);
    new Wider({ metricsLabel: 'users' }).add();
    expect(warnings).toEqual([expect.stringContaining('Give a name to each instance that has a label')]);
  });

  test('a wrong one is an error that names it', () => {
    const { Store } = createStore();
    expect(() => new Store({ total: -1 })).toThrow('new Store: total must be a whole number of 0 or more, got -1');
    expect(() => disposable({}, { closeMethod: 'end' })).toThrow(
      'disposable: closeMethod names end, which is not one of its methods',
    );
  });
});

describe('closing', () => {
  test.each(['by hand, then disposed', 'disposed while it runs'])(
    'an override with no super runs once and reports: %s',
    async (how) => {
      const rig = createStore();
      let closes = 0;
      class Pool extends rig.Store {
        override async close() {
          closes++;
          await settled();
          this.write();
        }
      }
      const pool = new Pool();
      const closing = pool.close();
      await (how.startsWith('by hand') ? closing : pool[Symbol.asyncDispose]());
      expect(finals(rig)).toEqual(['Store.write 1', 'Store.write 1']);
      await pool[Symbol.asyncDispose]();
      expect(closes).toBe(1);
      await pool.close();
      expect(closes).toBe(2);
    },
  );

  test('a second disposal waits for the close that the first has started, and says so if it gives up', async () => {
    const rig = createStore();
    const flushed = deferred();
    class Pool extends rig.Store {
      override async close() {
        await flushed.promise;
      }
    }
    const [patient, hurried] = [new Pool(), new Pool({ disposeTimeoutMs: 0 })];
    hurried.write();
    const ended = jest.fn();
    const disposals = [patient, patient, hurried].map((pool) => pool[Symbol.asyncDispose]().then(ended));
    await hurried[Symbol.asyncDispose]();
    await settled();
    expect([ended.mock.calls, rig.warnings]).toEqual([[], [expect.stringContaining('stopped waiting for a close()')]]);
    flushed.resolve();
    await Promise.all(disposals);
  });

  test('a close that a getter gives is run, and a bound one stays the same function', () => {
    const rig = createStore();
    const closed = jest.fn();
    class Lazy extends rig.Store {
      override get close() {
        return closed;
      }
    }
    class Bound extends rig.Store {
      override close = this.close.bind(this);
    }
    new Lazy()[Symbol.dispose]();
    const bound = new Bound();
    const { close } = bound;
    bound.write();
    expect([closed.mock.calls.length, bound.close]).toEqual([1, close]);
  });

  test('a close in a field is followed too', async () => {
    const rig = createStore();
    const closed = jest.fn();
    class Pool extends rig.Store {
      override close = closed;
    }
    const pool = new Pool();
    pool.write();
    pool.close();
    await pool[Symbol.asyncDispose]();
    expect([closed.mock.calls.length, finals(rig).length]).toEqual([1, 2]);
  });

  test.each(['a class decorator', 'instrument()', 'disposable()'])(
    'closeMethod is what disposal runs, with %s',
    async (how) => {
      const rig = createRig();
      const events: string[] = [];
      const options = { registry: rig.registry, closeMethod: 'shutdown' };
      @Throughput({ ...(how === 'a class decorator' && options), registry: rig.registry })
      class Exporter {
        send() {}
        close() {
          events.push('close');
        }
        async shutdown() {
          this.send();
          events.push('shutdown');
        }
      }
      const make = () =>
        how === 'instrument()'
          ? instrument(new Exporter(), { ...options, throughput: {} })
          : disposable(new Exporter(), how === 'disposable()' ? { closeMethod: 'shutdown' } : {});
      await make()[Symbol.asyncDispose]();
      const byHand = make();
      await byHand.shutdown();
      expect(finals(rig)).toEqual(['Exporter.send 1', 'Exporter.send 1']);
      await byHand[Symbol.asyncDispose]();
      expect(events).toEqual(['shutdown', 'shutdown']);
    },
  );

  test("a class's own dispose method is followed by the reports, and gains no wait", async () => {
    const rig = createRig();
    class Store {
      @Throughput({ registry: rig.registry }) write(work?: Promise<void>) {
        return work;
      }
      async [Symbol.asyncDispose]() {
        await settled();
        this.write();
      }
    }
    {
      await using store = new Store();
      void store.write(deferred().promise);
    }
    expect(rig.lines).toEqual([expect.stringMatching(/Processed 1 items .*\(1 in flight\)$/)]);
  });

  test.each(['later', 'promise', 'callback'] as const)(
    'with measuring off, await using still waits for calls by %s',
    async (method) => {
      const { registry } = createRig({ enabled: false });
      let written = 0;
      const write = () =>
        settled()
          .then(settled)
          .then(() => written++);
      class Writer extends InstrumentedSink {
        @Throughput({ registry }) async later() {
          await write();
        }
        @Throughput({ registry }) promise() {
          return write();
        }
        @Throughput({ registry, callback: true }) callback(done: () => void) {
          void write().then(() => done());
        }
      }
      {
        await using writer = new Writer();
        await writer[method](() => {});
        await settled().then(settled);
        for (let row = 0; row < 4; row++) void writer[method](() => {});
      }
      expect([written, registry.snapshot().stages]).toEqual([5, []]);
    },
  );
});

describe('a stream', () => {
  function createUpload(error?: Error) {
    const rig = createRig();
    const after = (ms: number, done: (error?: Error) => void, failure?: Error) =>
      setImmediate(() => {
        rig.clock.advance(ms);
        done(failure);
      });
    class Upload extends Writable {
      override _write = (_row, _encoding, done) => after(1, done);
      override _writev = (_rows, done) => after(1, done);
      override _final = (done) => after(300, done, error);
    }
    const upload = instrument(new Upload({ objectMode: true }), {
      registry: rig.registry,
      methods: ['_write', '_writev'],
      throughput: { timeUnit: 'auto' },
    });
    for (let row = 0; row < 10; row++) upload.write(row);
    return { ...rig, done: pipeline([], upload).finally(settled) };
  }

  test('reports the sum of its single and joined writes, over a time that includes its last flush', async () => {
    const { done, lines } = createUpload();
    await done;
    expect(lines).toEqual([
      '[Upload._write] Processed 1 item in 302 ms at 3.31 items/s',
      '[Upload._writev] Processed 9 items in 301 ms at 29.9 items/s',
      '[Upload] Processed 10 items in 302 ms at 33.1 items/s',
    ]);
  });

  test('that fails at its end says so', async () => {
    const { done, warnings } = createUpload(new Error('duplicate key'));
    await expect(done).rejects.toThrow('duplicate key');
    expect(warnings).toEqual([
      '[Upload._write] The stream failed, so what it counted as processed may not have arrived: duplicate key',
    ]);
  });
});
