import { instrument, Throughput } from 'sinkmeter';
import { createRig } from '../support/rig';

let rig: ReturnType<typeof createRig>;
beforeEach(() => {
  rig = createRig();
});

const stageNames = () => rig.registry.snapshot().stages.map(({ name }) => name);

describe('a class that another decorator replaces keeps its name', () => {
  type Class = new (...args: never[]) => object;
  const Anonymous = <T extends Class>(Base: T, _context?: unknown) => class extends (Base as Class) {} as T;
  const Named = <T extends Class>(Base: T, _context?: unknown) => class Stamped extends (Base as Class) {} as T;
  const Logged = (method: never, _key?: unknown, descriptor?: PropertyDescriptor): never =>
    (descriptor ??
      function (this: unknown) {
        return (method as () => void).call(this);
      }) as never;

  test.each([Anonymous, Named])('with a decorator on a method (%#)', (Replace) => {
    @Replace
    class Orders {
      @Throughput({ registry: rig.registry })
      send() {}
    }
    new Orders().send();
    expect(stageNames()).toEqual(['Orders.send']);
  });

  test('with a further decorator around the method', () => {
    @Anonymous
    class Orders {
      @Logged
      @Throughput({ registry: rig.registry })
      send() {}
    }
    new Orders().send();
    expect(stageNames()).toEqual(['Orders.send']);
  });

  test('with a decorator on the class', () => {
    @Throughput({ registry: rig.registry, methods: ['send'] })
    @Anonymous
    class Orders {
      send() {}
    }
    new Orders().send();
    expect(stageNames()).toEqual(['Orders.send']);
  });
});

test('except leaves methods out, on a class and in instrument()', () => {
  @Throughput({ registry: rig.registry, methods: 'all', except: ['health'] })
  class Api {
    list() {}
    health() {}
  }
  const db = instrument({ send() {}, write() {} }, { registry: rig.registry, name: 'db', except: ['send'] });
  for (const call of [new Api().list, new Api().health, db.send, db.write]) call();
  expect(stageNames()).toEqual(['Api.list', 'db.write']);
});

describe('flat options of instrument()', () => {
  test('go to each kind that takes them, and a nested one wins', () => {
    const save = instrument((_rows: number[]) => rig.clock.advance(20), {
      registry: rig.registry,
      name: 'save',
      count: (rows) => rows.length,
      itemsName: 'rows',
      slowMs: 100,
      throughput: { itemsName: 'orders' },
      latency: { slowMs: 10 },
    });
    save([1, 2, 3]);
    save[Symbol.dispose]();
    expect([...rig.lines, ...rig.warnings]).toEqual([
      '[save] Processed 3 orders in 20 milliseconds at 0.150 orders/milliseconds',
      expect.stringContaining('[save] Latency of 1 call'),
      '[save] Slow call: 20 ms, over the limit of 10 ms',
    ]);
  });

  test('are refused where no measured kind takes them', () => {
    expect(() => instrument(() => {}, { latency: {}, total: 5 })).toThrow(
      'total is an option of throughput, which is not measured. Add throughput: {}',
    );
  });
});

test('the first function with no name that reaches a report gets a hint', () => {
  for (let count = 0; count < 3; count++) {
    using save = instrument(() => {}, { registry: rig.registry });
    if (count > 0) save();
    if (count === 0) expect(rig.warnings).toEqual([]);
  }
  expect(rig.warnings).toEqual([expect.stringMatching(/^\[function#1\] .*instrument\(fn, \{ name: 'save' \}\)$/)]);
});
