import { Writable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import { lastValueFrom, of } from 'rxjs';
import { instrument, InstrumentedSink, Latency, Throughput, type Warning } from 'sinkmeter';
import { startProfile } from 'sinkmeter/profile';
import { createRig, deferred, settled } from '../support/rig';
import { createSdk } from '../support/sdk';

function createSink(addOptions: object = {}, writeOptions: object = {}) {
  const sdk = createSdk();
  const rig = createRig({ meterProvider: sdk.provider });
  const { registry } = rig;
  class Sink extends InstrumentedSink {
    @Throughput({ registry, itemsName: 'orders', finishedBy: 'write', ...addOptions })
    @Latency()
    add(work?: unknown) {
      return typeof work === 'function' ? work() : undefined;
    }

    @Throughput({ registry, count: (rows) => rows, countFailed: (failed) => failed, ...writeOptions })
    async write(_rows: number, reply: number | Promise<number> = 0) {
      return reply;
    }

    addMany(count: number) {
      for (let row = 0; row < count; row++) this.add();
    }
  }
  const counts = (name = 'Sink.add') => {
    const { processed, failed, inFlight } = rig.items(name)!;
    return { processed, failed, inFlight };
  };
  return { ...rig, sdk, Sink, counts };
}

afterEach(() => jest.useRealTimers());

test('an item is in flight from its add until its batch ends, and has a duration for that time', async () => {
  const { Sink, clock, counts, latency } = createSink();
  const sink = new Sink();
  sink.add();
  clock.advance(10);
  sink.addMany(2);
  const reply = deferred<number>();
  const written = sink.write(2, reply.promise);
  clock.advance(5);
  expect([counts(), latency('Sink.add')?.count]).toEqual([{ processed: 0, failed: 0, inFlight: 3 }, 0]);
  reply.resolve(0);
  await written;
  expect(counts()).toEqual({ processed: 2, failed: 0, inFlight: 1 });
  expect(latency('Sink.add')).toMatchObject({ count: 2, minMs: 5, maxMs: 15 });
});

test('batches take the oldest items, end in any order, and fail their items as their own fail', async () => {
  const { Sink, clock, counts, latency } = createSink();
  const sink = new Sink();
  sink.addMany(3);
  clock.advance(100);
  sink.addMany(2);
  const first = deferred<number>();
  const failing = sink.write(3, first.promise);
  await sink.write(2, 1);
  expect([counts(), latency('Sink.add')?.maxMs]).toEqual([{ processed: 1, failed: 1, inFlight: 3 }, 0]);
  first.reject(new Error('refused'));
  await expect(failing).rejects.toThrow('refused');
  expect([counts(), latency('Sink.add')?.sumMs]).toEqual([{ processed: 1, failed: 4, inFlight: 0 }, 300]);
});

test('with retries, failed items go back to the front and keep their start', async () => {
  const { Sink, clock, counts, latency } = createSink({ finishedBy: { method: 'write', retries: true } });
  const sink = new Sink();
  sink.addMany(4);
  await sink.write(4, 3);
  clock.advance(50);
  sink.add();
  expect(counts()).toEqual({ processed: 1, failed: 0, inFlight: 4 });
  await sink.write(3);
  expect([counts(), latency('Sink.add')?.sumMs]).toEqual([{ processed: 4, failed: 0, inFlight: 1 }, 150]);
  expect(counts('Sink.write')).toEqual({ processed: 4, failed: 3, inFlight: 0 });
});

test('an add that throws or is judged a failure fails its own items alone', async () => {
  const { Sink, counts, warnings } = createSink({ isFailure: (result: unknown) => result === false });
  const sink = new Sink();
  sink.add();
  sink.add(() => false);
  expect(() => sink.add(() => JSON.parse('{'))).toThrow(SyntaxError);
  sink.add();
  await sink.write(2);
  expect([counts(), warnings]).toEqual([{ processed: 2, failed: 2, inFlight: 0 }, []]);
});

test.each([
  [false, { processed: 0, failed: 2, inFlight: 0 }],
  [true, { processed: 0, failed: 0, inFlight: 2 }],
])('an add whose own flush fails counts nothing twice (retries: %s)', async (retries, expected) => {
  const { Sink, counts } = createSink({ finishedBy: { method: 'write', retries } });
  const sink = new Sink();
  sink.add();
  await expect(sink.add(() => sink.write(2, Promise.reject(new Error('refused'))))).rejects.toThrow('refused');
  expect(counts()).toEqual(expected);
});

test('the items of one add may go in several batches, each item with a duration', async () => {
  const { Sink, clock, counts, latency } = createSink({ count: (rows: number) => rows });
  const sink = new Sink();
  sink.add(5);
  sink.add(0);
  clock.advance(1);
  await sink.write(2);
  clock.advance(1);
  await sink.write(3);
  expect([counts(), latency('Sink.add')?.sumMs]).toEqual([{ processed: 5, failed: 0, inFlight: 0 }, 8]);
});

test('a batch of more than are waiting finishes those, with one warning', async () => {
  const { Sink, counts, warnings } = createSink();
  const sink = new Sink();
  sink.addMany(2);
  await sink.write(5);
  await sink.write(5);
  expect(counts()).toEqual({ processed: 2, failed: 0, inFlight: 0 });
  expect(warnings).toEqual([expect.stringMatching(/^\[Sink.write\] A batch of 5 found only 2 waiting/)]);
});

test('a batch is reported once, when all its items have ended', async () => {
  const { Sink, clock, lines, latency } = createSink({ count: (rows: number) => rows, reportBatchSize: 100 });
  const sink = new Sink();
  for (const rows of [...Array(200).fill(1), 5e9]) sink.add(rows);
  clock.advance(10);
  await sink.write(200 + 5e9);
  expect(lines.filter((line) => line.startsWith('[Sink.add]'))).toEqual([
    expect.stringMatching(/Processed 5,000,000,200 orders in 10 [^(]*$/),
  ]);
  expect(latency('Sink.add')).toMatchObject({ count: 200 + 5e9, meanMs: 10 });
});

test('a lazy batch takes its items when it is started, so one that never is leaves them unwritten', async () => {
  const { registry, items, warnings } = createRig();
  class Sink extends InstrumentedSink {
    @Throughput({ registry, finishedBy: 'write' }) add() {}
    @Throughput({ registry, count: (rows) => rows }) write(rows: number) {
      return of(rows);
    }
  }
  const sink = new Sink();
  for (let row = 0; row < 5; row++) sink.add();
  await lastValueFrom(sink.write(2));
  sink.write(3);
  await sink.close();
  expect([items('Sink.add')?.processed, warnings]).toEqual([2, ['[Sink.add] 3 items were accepted but never written']]);
});

test('an override and its super queue an item once', async () => {
  const { Sink, registry, counts, warnings } = createSink();
  class Checked extends Sink {
    @Throughput({ registry, finishedBy: 'write' }) override add() {
      super.add();
    }
  }
  const sink = new Checked();
  sink.addMany(5);
  await sink.write(5);
  await sink.close();
  expect([counts('Checked.add'), warnings]).toEqual([{ processed: 5, failed: 0, inFlight: 0 }, []]);
});

test("what one instance left unwritten is not in a later one's report", async () => {
  const { Sink, lines } = createSink();
  for (const written of [0, 3]) {
    await using sink = new Sink();
    sink.addMany(3);
    await sink.write(written);
  }
  expect(
    lines.filter((line) => line.startsWith('[Sink.add] Processed')).map((line) => line.includes('in flight')),
  ).toEqual([true, false]);
});

test('a method that is passed on without its instance still runs, with a warning', () => {
  const { Sink, counts, warnings } = createSink();
  const { add } = new Sink();
  expect([add(() => 1), add.call({}, () => 2)]).toEqual([1, 2]);
  expect([counts().processed, warnings]).toEqual([2, [expect.stringContaining('Bind it before you pass it on')]]);
});

test('unwritten items come with advice where the batch method has no count', async () => {
  const { Sink, warnings } = createSink({}, { count: undefined });
  const sink = new Sink();
  sink.addMany(3);
  await sink.write(3);
  await sink.close();
  expect(warnings[1]).toBe('[Sink.add] write finishes one item in each call. If it sends batches, give it a count');
});

test('each instance has its own queue', async () => {
  const { Sink, clock, latency } = createSink();
  const [early, late] = [new Sink(), new Sink()];
  early.add();
  clock.advance(70);
  late.add();
  await late.write(1);
  expect(latency('Sink.add')).toMatchObject({ count: 1, maxMs: 0 });
});

test('disposal waits for a batch under way, and warns at once of the items that none has taken', async () => {
  const { Sink, registry, lines, counts } = createSink();
  const heard: Warning[] = [];
  registry.onWarning((warning) => heard.push(warning));
  const sink = new Sink();
  sink.addMany(40);
  void sink.write(
    3,
    settled().then(() => 0),
  );
  registry.flush();
  expect(heard).toEqual([]);
  await sink[Symbol.asyncDispose]();
  expect(heard).toEqual([
    { name: 'Sink.add', kind: 'stall', message: '[Sink.add] 37 orders were accepted but never written' },
  ]);
  expect(lines).toContainEqual(expect.stringMatching(/^\[Sink.add\] Processed 3 orders .*\(37 in flight\)$/));
  await sink.write(37);
  expect(counts()).toEqual({ processed: 40, failed: 0, inFlight: 0 });
});

test('using does not warn of items that an async close goes on to write', async () => {
  const { Sink, warnings, counts } = createSink();
  class Flushing extends Sink {
    override async close() {
      await settled();
      await this.write(2);
    }
  }
  {
    using sink = new Flushing();
    sink.addMany(2);
  }
  await settled();
  await settled();
  expect([warnings, counts().processed]).toEqual([[], 2]);
});

test('a queue far past its limit keeps exact counts for each set of attributes, and the mean time', async () => {
  const { Sink, clock, counts, latency, sdk } = createSink({ metricsLabel: 'add', attributes: (n: number) => ({ n }) });
  const sink = new Sink();
  for (let row = 0; row < 45_000; row++) {
    sink.add(row % 3);
    clock.advance(1);
  }
  await sink.write(45_000);
  expect(counts()).toEqual({ processed: 45_000, failed: 0, inFlight: 0 });
  expect(await sdk.values('items.processed')).toEqual([15_000, 15_000, 15_000]);
  expect(latency('Sink.add')?.meanMs).toBeCloseTo(22_500.5, 3);
  expect(latency('Sink.add')?.maxMs).toBeGreaterThan(44_900);
});

test('under sampleEvery the counts stay exact', async () => {
  const { Sink, counts } = createSink({ sampleEvery: 8 });
  const sink = new Sink();
  sink.addMany(1000);
  await sink.write(990, 7);
  expect(counts()).toEqual({ processed: 983, failed: 7, inFlight: 10 });
});

test('stallAfterMs hears of items that wait in the buffer', async () => {
  jest.useFakeTimers();
  const { Sink, clock, warnings } = createSink({ stallAfterMs: 100 });
  const sink = new Sink();
  sink.addMany(2);
  clock.advance(100);
  jest.advanceTimersByTime(100);
  await sink.write(2);
  expect(warnings).toEqual([expect.stringContaining('Stalled: 2 in flight'), expect.stringContaining('Recovered')]);
});

test('a profile counts the items when they are written, and their time in the buffer is not the work of add', async () => {
  const { Sink, clock, registry } = createSink();
  const profiler = startProfile({ registry });
  const sink = new Sink();
  for (let row = 0; row < 3; row++) sink.add(() => clock.advance(1));
  clock.advance(500);
  await sink.write(3, 1);
  expect(profiler.stop().stages).toMatchObject([
    { name: 'Sink.add', calls: 3, items: 2, failed: 1, totalMs: 3 },
    { name: 'Sink.write', calls: 1, items: 2, failed: 1 },
  ]);
});

test('items that were waiting when measuring was switched off are taken back', async () => {
  const { Sink, registry, counts, warnings } = createSink();
  await using sink = new Sink();
  sink.addMany(3);
  registry.configure({ enabled: false });
  await sink.write(3);
  registry.configure({ enabled: true });
  await sink.close();
  expect([counts(), warnings]).toEqual([{ processed: 0, failed: 0, inFlight: 0 }, []]);
});

test('a batch method may itself be finished by another', () => {
  const { registry, items } = createRig();
  class Sink {
    @Throughput({ registry, finishedBy: 'pack' }) add() {}
    @Throughput({ registry, finishedBy: 'send', count: (rows) => rows }) pack(_rows: number) {}
    @Throughput({ registry, count: (rows) => rows, countFailed: () => 1 }) send(_rows: number) {}
  }
  const sink = new Sink();
  for (let row = 0; row < 4; row++) sink.add();
  sink.pack(2);
  sink.pack(2);
  expect(items('Sink.add')).toMatchObject({ inFlight: 4 });
  sink.send(3);
  expect(items('Sink.add')).toMatchObject({ processed: 2, failed: 1, inFlight: 1 });
});

test('it applies to both decorators with another decorator between them', () => {
  const { registry, clock, latency } = createRig();
  const between = (first: never, _key: unknown, descriptor?: PropertyDescriptor): never => {
    const method = descriptor?.value ?? first;
    const value = function (this: unknown) {
      return method.call(this);
    };
    return (descriptor ? { value } : value) as never;
  };
  class Sink {
    @Latency()
    @between
    @Throughput({ registry, finishedBy: 'write' })
    add() {}
    @Throughput({ registry }) write() {}
  }
  const sink = new Sink();
  sink.add();
  clock.advance(9);
  sink.write();
  expect(latency('Sink.add')).toMatchObject({ count: 1, sumMs: 9 });
});

test('on a class it applies to every method but the one that it names', () => {
  const { registry, items } = createRig();
  @Throughput({ registry, finishedBy: 'write', count: (rows) => rows })
  class Sink {
    push(_rows: number) {}
    send(_rows: number) {}
    write(_rows: number) {}
  }
  const sink = new Sink();
  sink.push(2);
  sink.send(2);
  sink.write(3);
  expect([items('Sink.push'), items('Sink.send')]).toMatchObject([{ processed: 2 }, { processed: 1, inFlight: 1 }]);
});

test("instrument() ties a stream's rows to its _final, so that a failure at the end fails them all", async () => {
  const { registry, items } = createRig();
  class Copy extends Writable {
    rows = 0;
    override _write(_row: unknown, _encoding: string, done: () => void) {
      this.rows++;
      done();
    }
    override _final(done: (error: Error) => void) {
      setImmediate(done, new Error('duplicate key'));
    }
  }
  const copy = instrument(new Copy({ objectMode: true }), { registry, methods: ['_write'], finishedBy: '_final' });
  instrument(copy, { registry, methods: ['_final'], count: () => copy.rows });
  await expect(pipeline([1, 2, 3], copy)).rejects.toThrow('duplicate key');
  expect(items('Copy._write')).toMatchObject({ processed: 0, failed: 3, inFlight: 0 });
});

describe('a wrong use says what to write', () => {
  test.each([
    [{ finishedBy: 'add' }, 'finishedBy names this very method. Write it on the method that accepts items'],
    [{ finishedBy: { retries: true } }, 'finishedBy must be the name of a method, or { method, retries }'],
    [{ finishedBy: { method: 'write', retry: true } }, 'finishedBy: unknown option retry'],
    [{ countResult: () => 1 }, 'finishedBy needs to know the items when a call starts'],
  ])('%j, where it is written', (options, message) => {
    expect(() => createSink(options)).toThrow(message);
  });

  test.each([
    [
      'wirte',
      'finishedBy on Sink.add names wirte, which is not one of its methods. Name the method that sends a batch',
    ],
    ['addMany', 'finishedBy on Sink.add names addMany, whose items are not counted. Write @Throughput({ count:'],
  ])('a finishedBy of %s, at the first call', (finishedBy, message) => {
    const { Sink } = createSink({ finishedBy });
    expect(() => new Sink().add()).toThrow(message);
  });

  test('a batch method that counts from its result', () => {
    const { Sink } = createSink({}, { count: undefined, countResult: () => 1 });
    expect(() => new Sink().add()).toThrow('names write, which must count its items when it starts. Write count:');
  });

  test('instrument() on a function, or on an object with no such method', () => {
    expect(() => instrument(() => 1, { finishedBy: 'write' })).toThrow('finishedBy needs an object with two methods');
    expect(() => instrument({ send() {} }, { finishedBy: 'write' })).toThrow(
      'names write, which is not one of its methods',
    );
  });
});
