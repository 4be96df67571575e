import { Latency, Throughput } from 'sinkmeter';
import { createRig } from '../support/rig';
import { createSdk } from '../support/sdk';

const stageNames = ({ registry }: ReturnType<typeof createRig>) => registry.snapshot().stages.map(({ name }) => name);

test('a class decorator wraps the sink-like methods that the class declares, and keeps the constructor', () => {
  const rig = createRig();
  let original: unknown;
  class Base {
    accept() {}
  }
  @Throughput({ registry: rig.registry })
  @(((Class: unknown) => void (original = Class)) as never)
  class Sink extends Base {
    send() {}
    handle() {}
    format() {}
  }
  const sink = new Sink();
  for (const method of ['send', 'handle', 'format', 'accept'] as const) sink[method]();
  expect(stageNames(rig)).toEqual(['Sink.send', 'Sink.handle']);
  expect(Sink).toBe(original);
  expect(Reflect.ownKeys(sink)).toEqual([]);
});

test("methods: 'all' runs no getter, and leaves out the constructor and close", () => {
  const rig = createRig();
  const getter = jest.fn();
  @Latency({ registry: rig.registry, methods: 'all' })
  class Sink {
    get send() {
      return getter();
    }
    format() {}
    close() {}
  }
  new Sink().format();
  new Sink().close();
  expect(stageNames(rig)).toEqual(['Sink.format']);
  expect(getter).not.toHaveBeenCalled();
});

test('a list may name an inherited method, and the base class stays as it was', () => {
  const rig = createRig();
  class Base {
    save() {}
  }
  @Throughput({ registry: rig.registry, methods: ['save'] })
  class Sink extends Base {}
  new Base().save();
  new Sink().save();
  expect(rig.registry.snapshot().stages).toMatchObject([{ name: 'Sink.save', throughput: { processed: 1 } }]);
});

test("a method's own decorator wins, and nothing counts twice", () => {
  const { registry, items, latency } = createRig();
  @Throughput({ registry })
  @Latency({ registry })
  class Sink {
    @Throughput({ count: () => 5 })
    send() {}
    push() {}
  }
  new Sink().send();
  new Sink().push();
  expect([items('Sink.send')?.processed, latency('Sink.send')?.count]).toEqual([5, 1]);
  expect([items('Sink.push')?.processed, latency('Sink.push')?.count]).toEqual([1, 1]);
});

test("a name replaces the class's part, and several methods get a label each", async () => {
  const sdk = createSdk();
  const rig = createRig({ meterProvider: sdk.provider });
  @Throughput({ registry: rig.registry, name: 'db', metricsLabel: 'rows' })
  @Latency()
  class Several {
    send() {}
    push() {}
  }
  @Throughput({ registry: rig.registry, name: (sink: Single) => sink.topic, metricsLabel: 'one' })
  class Single {
    topic = 'orders';
    send() {}
  }
  new Several().send();
  new Several().push();
  new Single().send();
  expect(stageNames(rig)).toEqual(['db.send', 'db.push', 'orders.send']);
  const labels = (await sdk.collect())['items.processed'].map(({ attributes }) => attributes['items.type']);
  expect(labels).toEqual(['rows.send', 'rows.push', 'one']);
});

test('an inherited method is not counted again under the name that it has', () => {
  const { registry, items } = createRig();
  @Throughput({ registry, name: 'db' })
  class Base {
    send() {}
  }
  @Throughput({ registry, name: 'db', methods: ['send'] })
  class Derived extends Base {}
  new Derived().send();
  expect(items('db.send')?.processed).toBe(1);
});
