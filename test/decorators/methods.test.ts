import 'reflect-metadata';
import { flush, Latency, Throughput } from 'sinkmeter';
import { createRig, deferred } from '../support/rig';

describe('a decorated method', () => {
  test('keeps its this, its arguments and its result, and stays synchronous', () => {
    const { registry, items } = createRig();
    class Sink {
      seen: unknown[] = [];
      @Throughput({ registry })
      @Latency()
      write(...args: unknown[]) {
        this.seen = args;
        return false;
      }
    }
    const sink = new Sink();
    for (let call = 0; call < 3; call++) expect(sink.write(1, undefined, 'c')).toBe(false);
    expect(sink.seen).toEqual([1, undefined, 'c']);
    expect(items('Sink.write')).toMatchObject({ received: 3, processed: 3, failed: 0, inFlight: 0 });
  });

  test('works when it is called with no instance, or with a primitive', () => {
    const { registry, items } = createRig();
    class Sink {
      @Throughput({ registry })
      send() {
        return this;
      }
    }
    const { send } = new Sink();
    expect([send.call(undefined), send.call(7), send.call(undefined)]).toEqual([undefined, 7, undefined]);
    expect(items('Sink.send')?.processed).toBe(3);
  });

  test.each([[new Error('no')], [undefined], [null], [0], ['text']])('rethrows %p, and counts a failure', (thrown) => {
    const { registry, items, latency } = createRig();
    class Sink {
      @Throughput({ registry })
      @Latency()
      send() {
        throw thrown;
      }
    }
    const caught = [];
    for (let call = 0; call < 3; call++) {
      try {
        new Sink().send();
      } catch (error) {
        caught.push(error);
      }
    }
    expect(caught).toEqual([thrown, thrown, thrown]);
    expect(items('Sink.send')).toMatchObject({ received: 3, processed: 0, failed: 3 });
    expect(latency('Sink.send')?.count).toBe(3);
  });

  test('gives back an object that throws at every look', () => {
    const { registry, items } = createRig();
    const { proxy, revoke } = Proxy.revocable({}, {});
    revoke();
    class Sink {
      @Throughput({ registry })
      send() {
        return proxy;
      }
    }
    expect(new Sink().send() === proxy).toBe(true);
    expect(items('Sink.send')?.processed).toBe(1);
  });

  test('records overlapping calls by their own durations', async () => {
    const { registry, clock, items, latency } = createRig();
    class Sink {
      @Throughput({ registry })
      @Latency()
      async send(work: Promise<void>) {
        await work;
      }
    }
    const [slow, quick, sink] = [deferred(), deferred(), new Sink()];
    const calls = [sink.send(slow.promise), sink.send(quick.promise)];
    expect(items('Sink.send')?.inFlight).toBe(2);
    clock.advance(20);
    quick.resolve();
    await calls[1];
    expect(items('Sink.send')?.inFlight).toBe(1);
    clock.advance(30);
    slow.resolve();
    await calls[0];
    expect(items('Sink.send')).toMatchObject({ inFlight: 0, processed: 2, elapsedMs: 50 });
    expect(latency('Sink.send')).toMatchObject({ count: 2, minMs: 20, maxMs: 50, sumMs: 70 });
  });

  test('counts each level of a recursion', () => {
    const { registry, clock, items, latency } = createRig();
    class Tree {
      @Throughput({ registry })
      @Latency()
      process(depth: number) {
        clock.advance(1);
        if (depth > 1) this.process(depth - 1);
      }
    }
    new Tree().process(4);
    expect(items('Tree.process')).toMatchObject({ processed: 4, elapsedMs: 4 });
    expect(latency('Tree.process')).toMatchObject({ count: 4, sumMs: 10 });
  });
});

describe('the name of a stage', () => {
  test('is that of the declaring class, for instance, static and symbol-keyed methods', () => {
    const { registry } = createRig();
    const drain = Symbol('drain');
    class Base {
      @Throughput({ registry }) send() {}
      @Throughput({ registry }) static open() {}
      @Latency({ registry }) [drain]() {}
    }
    class Derived extends Base {}
    const sink = new Derived();
    sink.send();
    Derived.open();
    sink[drain]();
    expect(registry.snapshot().stages.map(({ name }) => name)).toEqual(['Base.send', 'Base.open', 'Base.[drain]']);
  });

  test('tells an override from the method that it calls', () => {
    const { registry, items } = createRig();
    class Base {
      constructor() {
        this.send();
      }
      @Throughput({ registry }) send() {}
    }
    class Derived extends Base {
      @Throughput({ registry }) override send() {
        super.send();
      }
    }
    new Derived().send();
    expect([items('Base.send')?.processed, items('Derived.send')?.processed]).toEqual([2, 2]);
  });

  test('may come from the instance, which is asked once', () => {
    const { registry, lines, items, latency } = createRig();
    const name = jest.fn((sink: Topic) => sink.topic);
    class Topic {
      constructor(readonly topic: string) {}
      @Throughput({ registry, name })
      @Latency()
      send() {}
    }
    const [a, b] = [new Topic('a'), new Topic('b')];
    for (const sink of [a, b, a, a]) sink.send();
    expect(name).toHaveBeenCalledTimes(2);
    expect([items('a')?.processed, items('b')?.processed, latency('a')?.count]).toEqual([3, 1, 3]);
    flush(b);
    expect(lines.map((line) => line.slice(0, 3))).toEqual(['[b]', '[b]']);
  });

  test('falls back to the default, with one warning, when the function fails', () => {
    const { registry, items, warnings } = createRig();
    class Topic {
      @Throughput({ registry, name: () => undefined as never })
      send() {
        return 'sent';
      }
    }
    expect([new Topic().send(), new Topic().send()]).toEqual(['sent', 'sent']);
    expect(items('Topic.send')?.processed).toBe(2);
    expect(warnings).toEqual([
      expect.stringMatching(/name failed.*must give a string that is not blank, got undefined/),
    ]);
  });

  test('joins the figures of a class that is defined again, and the latest options apply', () => {
    const { registry, lines } = createRig();
    const define = (itemsName: string) => {
      class Sink {
        @Throughput({ registry, itemsName }) send() {}
      }
      return new Sink();
    };
    const [old, fresh] = [define('old'), define('fresh')];
    for (const sink of [fresh, old, fresh, old]) sink.send();
    registry.flush();
    expect(lines).toEqual([expect.stringContaining('[Sink.send] Processed 4 fresh')]);
  });
});

describe('the two decorators together', () => {
  test('read the clock twice for each call, in either order, and share what only one gives', () => {
    let reads = 0;
    const { registry, lines } = createRig({ clock: () => ++reads });
    const own = createRig();
    class Sink {
      @Throughput({ registry, name: 'one', logger: own.logger })
      @Latency()
      send() {}
      @Latency()
      @Throughput({ registry, name: 'two' })
      push() {}
    }
    const sink = new Sink();
    for (let call = 0; call < 10; call++) sink.send();
    for (let call = 0; call < 10; call++) sink.push();
    expect(reads).toBe(40);
    flush(sink);
    expect(own.lines).toEqual([
      expect.stringMatching(/^\[one\] Processed 10 /),
      expect.stringMatching(/^\[one\] Latency of 10/),
    ]);
    expect(lines).toEqual([
      expect.stringMatching(/^\[two\] Processed 10 /),
      expect.stringMatching(/^\[two\] Latency of 10/),
    ]);
  });

  test('may feed two stages', () => {
    const { registry, clock, items, latency } = createRig();
    class Sink {
      @Throughput({ registry, name: 'count' })
      @Latency({ name: 'time' })
      send() {
        clock.advance(3);
      }
    }
    for (let call = 0; call < 3; call++) new Sink().send();
    expect([items('count')?.processed, latency('time')?.sumMs]).toEqual([3, 9]);
    expect([latency('count'), items('time')]).toEqual([undefined, undefined]);
  });

  test('count once when one of them is written twice', () => {
    const { registry, items } = createRig();
    class Sink {
      @Throughput({ registry })
      @Throughput({ registry })
      send() {}
    }
    new Sink().send();
    expect(items('Sink.send')?.processed).toBe(1);
  });
});

describe('among other decorators', () => {
  /** Makes a decorator for the dialect that this file is compiled in. */
  const foreign = (change: (method: CallableFunction) => CallableFunction) =>
    ((...args: [CallableFunction, unknown, PropertyDescriptor?]) =>
      args[2] ? { ...args[2], value: change(args[2].value) } : change(args[0])) as never;
  const tagged = (key: string) =>
    foreign((method) => {
      Reflect.defineMetadata(key, true, method);
      return Object.assign(method, { [key]: true });
    });
  const twice = foreign(
    (method) =>
      function (this: unknown) {
        Reflect.apply(method, this, []);
        Reflect.apply(method, this, []);
      },
  );

  test('a wrapper keeps the name, length, kind, members and metadata of its method', () => {
    const { registry } = createRig();
    @Latency({ registry })
    class Sink {
      @tagged('above')
      @Throughput({ registry })
      @tagged('below')
      async send(_a: number, _b: number) {}
      @tagged('only')
      push() {}
    }
    const { send, push } = Sink.prototype;
    expect([send.name, send.length, send.constructor.name]).toEqual(['send', 2, 'AsyncFunction']);
    expect(Reflect.getOwnMetadataKeys(send)).toEqual(['below', 'above']);
    expect([Object.keys(send), Reflect.getOwnMetadataKeys(push)]).toEqual([['below', 'above'], ['only']]);
    expect(Object.getOwnPropertyDescriptor(Sink.prototype, 'push')).toMatchObject({
      enumerable: false,
      writable: true,
    });
    expect(() => Reflect.construct(push, [])).toThrow('not a constructor');
  });

  test('each of the two measures at its own place', () => {
    const { registry, items, latency } = createRig();
    @Throughput({ registry })
    class Sink {
      @twice
      @Latency({ name: 'retry' })
      @twice
      @Throughput({ registry })
      send() {}
    }
    new Sink().send();
    expect([latency('retry')?.count, items('retry')?.processed]).toEqual([2, 4]);
  });
});

test('methods go on recording after a reset, and calls from before it are dropped', async () => {
  const { registry, items, lines } = createRig();
  class Sink {
    @Throughput({ registry })
    @Latency()
    async send(work?: Promise<void>) {
      await work;
    }
  }
  const [sink, work] = [new Sink(), deferred()];
  await sink.send();
  const straggler = sink.send(work.promise);
  registry.reset();
  expect(registry.snapshot().stages).toEqual([]);
  await sink.send();
  work.resolve();
  await straggler;
  await sink.send();
  expect(items('Sink.send')).toMatchObject({ received: 2, processed: 2, inFlight: 0 });
  expect(lines).toEqual([]);
});

test('an instance may be a proxy that throws at a read of what it lacks', () => {
  const { registry } = createRig();
  class Sink {
    @Throughput({ registry }) send() {
      return 'sent';
    }
  }
  const strict = new Proxy(new Sink(), { get: (sink, key) => (key in sink ? Reflect.get(sink, key) : JSON.parse('')) });
  expect(strict.send()).toBe('sent');
});
