import { instrument, Throughput } from 'sinkmeter';
import { createRig } from '../support/rig';

class Client {
  #sent = 0;
  send() {
    return ++this.#sent;
  }
  query() {}
}

test('an object is measured in place, and other instances are not', () => {
  const { registry, items, latency, lines } = createRig();
  const client = new Client();
  {
    using measured = instrument(client, { throughput: { registry }, latency: {} });
    expect([measured === client, client.send(), new Client().send(), Object.keys(client)]).toEqual([true, 1, 1, []]);
    client.query();
  }
  expect([items('Client.send')?.processed, latency('Client.send')?.count, lines.length]).toEqual([1, 1, 2]);
  expect(registry.get('Client.query')).toBeUndefined();
});

test('one option alone measures that kind alone, under the name given', () => {
  const { registry } = createRig();
  instrument(new Client(), { methods: ['query'], latency: { registry, name: 'db' } }).query();
  expect(registry.snapshot().stages).toMatchObject([{ name: 'db.query', latency: { count: 1 } }]);
  expect(registry.get('db.query')?.throughput).toBeUndefined();
});

test('a prototype stands for all its instances', () => {
  const { registry, items } = createRig();
  class Producer {
    send() {}
  }
  instrument(Producer.prototype, { throughput: { registry } });
  new Producer().send();
  new Producer().send();
  expect(items('Producer.send')?.processed).toBe(2);
});

test('a function gets a measured stand-in that disposal waits for', async () => {
  const { registry, lines } = createRig();
  async function save(this: unknown, rows: number[]) {
    await new Promise(setImmediate);
    return [this, rows];
  }
  let result;
  {
    await using measured = instrument(save, { throughput: { registry, count: (rows) => rows.length } });
    expect([measured.name, measured.length, Symbol.dispose in save]).toEqual(['save', 1, false]);
    result = measured.call('self', [1, 2]);
  }
  expect(lines).toEqual(['[save] Processed 2 items in 0 milliseconds at an unknown rate']);
  expect(await result).toEqual(['self', [1, 2]]);
});

test('plain objects and anonymous functions get stages of their own, which leave when disposed', () => {
  const { registry } = createRig();
  const names = () => registry.snapshot().stages.map(({ name }) => name);
  {
    using a = instrument({ send() {} }, { throughput: { registry } });
    using b = instrument({ send() {} }, { throughput: { registry } });
    using c = instrument(() => {}, { throughput: { registry } });
    for (const send of [a.send, b.send, c]) send();
    expect(names()).toEqual(['object.send#1', 'object.send#2', 'function#3']);
  }
  expect(names()).toEqual([]);
});

test('what is measured already is not counted twice', () => {
  const { registry, items } = createRig();
  class Decorated {
    @Throughput({ registry }) send() {}
  }
  const options = { throughput: { registry } };
  instrument(new Decorated(), options).send();
  instrument(instrument(new Client(), options), options).send();
  instrument(
    instrument(function save() {}, options),
    options,
  )();
  expect(['Decorated.send', 'Client.send', 'save'].map((name) => items(name)?.processed)).toEqual([1, 1, 1]);
});

test('a name counts a call again only if it is that of another stage', () => {
  const { registry, items } = createRig();
  class Producer {
    send() {}
  }
  instrument(Producer.prototype, { throughput: { registry, name: 'db' } });
  for (const name of ['db', 'other']) instrument(new Producer(), { throughput: { registry, name } }).send();
  class Decorated {
    @Throughput({ registry }) send() {}
  }
  instrument(new Decorated(), { throughput: { registry, name: 'Decorated' } }).send();
  expect(['db.send', 'other.send', 'Decorated.send'].map((name) => items(name)?.processed)).toEqual([2, 1, 1]);
});

test("methods: 'all' takes inherited methods, but not those of every object", () => {
  const { registry } = createRig();
  const client = instrument(new Client(), { methods: 'all', throughput: { registry } });
  expect(Object.getOwnPropertyNames(client)).toEqual(['send', 'query']);
});

test.each([
  [() => instrument(7 as never), 'instrument: the target must be an object or a function, got 7'],
  [() => instrument({ save() {} }), /^instrument on an object: it has none of the methods send, .* in methods$/],
  [
    () => instrument(Object.freeze(new Client())),
    'instrument on Client: send cannot be wrapped, because it or its object is frozen',
  ],
  [() => instrument(Client), 'instrument on Client: this is a class. Give an instance, or its prototype'],
  [() => instrument(new Client(), { latency: { slowMs: -1 } }), 'instrument on Client, in latency: slowMs must be'],
  [() => instrument(new Client(), { nmae: 'db' } as never), 'instrument on Client: unknown option nmae'],
])('bad input is a clear error (%#)', (action, message) => {
  expect(action).toThrow(message);
});

test("it never takes the place of a method's decorator, or of an earlier instrument()", () => {
  const { registry, items } = createRig();
  class Orders {
    @Throughput({ registry, name: 'orders', count: () => 3 }) send() {}
  }
  instrument(Orders.prototype, { throughput: { registry } });
  const orders = new Orders();
  for (const name of ['a', 'b', 'a']) instrument(orders, { throughput: { registry, name } });
  orders.send();
  expect(['orders', 'Orders.send', 'a.send', 'b.send'].map((name) => items(name)?.processed)).toEqual([
    3,
    undefined,
    1,
    1,
  ]);
});
