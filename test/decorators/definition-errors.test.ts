import { Latency, Throughput } from 'sinkmeter';
import { createRig } from '../support/rig';

// A standard decorator of a member is not told the name of its class.
const OWNER = Reflect.get(globalThis, 'DIALECT') === 'legacy' ? 'OrderSink.' : '';

function onMethod(decorator: never) {
  class OrderSink {
    @decorator send() {}
  }
  return OrderSink;
}

test.each([
  [{ reportBatchSize: 0 }, 'reportBatchSize must be a whole number of 1 or more, got 0'],
  [{ reportBatchSize: '10' }, 'reportBatchSize must be a whole number of 1 or more, got "10"'],
  [
    { reportIntervalMs: 2 ** 31 },
    'reportIntervalMs must be a number of milliseconds from 1 to 2147483647, got 2147483648',
  ],
  [{ sampleEvery: 1.5 }, 'sampleEvery must be a whole number of 1 or more, got 1.5'],
  [
    { timeUnit: 'weeks' },
    'timeUnit must be "milliseconds", "seconds", "minutes", "hours", "days" or "auto", got "weeks"',
  ],
  [{ count: 3 }, 'count must be a function, or "bytes" or "emitted", got 3'],
  [{ name: ' ' }, 'name must be a string that is not blank, or a function, got " "'],
  [{ logger: {} }, 'logger must be an object with info(line) and warn(line), or false, got an object'],
  [{ registry: {} }, 'registry must be a TrackerRegistry, got an object'],
  [{ attributes: { a: [] } }, 'the attribute a must be a string, a finite number or a boolean'],
  [{ attributes: { 'items.type': 'x' } }, 'the attribute items.type is set by sinkmeter'],
  [{ batchSize: 5 }, 'unknown option batchSize, set to 5. The options here are action, attributes, callback, count,'],
  [{ methods: ['send'] }, 'unknown option methods'],
  [{ buckets: [1] }, 'unknown option buckets'],
  [null, 'options must be an object, got null'],
  ['orders', 'options must be an object, got "orders"'],
])('@Throughput(%j) throws where it is written', (options, message) => {
  expect(() => onMethod(Throughput(options as never) as never)).toThrow(`@Throughput on ${OWNER}send: ${message}`);
});

test.each([
  [{ buckets: [2, 1] }, 'buckets must be a list of 1 to 200 rising numbers of seconds, got [2, 1]'],
  [{ slowMs: NaN }, 'slowMs must be a finite number of 0 or more, got NaN'],
  [{ itemsName: 'rows' }, 'unknown option itemsName'],
])('@Latency(%j) throws where it is written', (options, message) => {
  expect(() => onMethod(Latency(options as never) as never)).toThrow(`@Latency on ${OWNER}send: ${message}`);
});

test('a decorator that is not called says so', () => {
  expect(() => onMethod(Throughput as never)).toThrow('@Throughput must be called: write @Throughput()');
});

(OWNER ? test : test.skip)('under experimentalDecorators, a field is an error that names instrument()', () => {
  expect(() => {
    class OrderSink {
      @Throughput() send = () => {};
    }
    return OrderSink;
  }).toThrow(/^@Throughput on OrderSink.send: .* this is a field.* wrap its function with instrument\(\)$/);
});

test('a class decorator warns once of a field that it cannot measure, and not of a bound method', () => {
  const { registry, warnings } = createRig();
  @Throughput({ registry })
  class Sink {
    write = () => {};
    onError = () => {};
    constructor() {
      this.send = this.send.bind(this);
    }
    send() {}
  }
  for (const sink of [new Sink(), new Sink()]) sink.send();
  expect(warnings).toEqual([
    expect.stringMatching(/cannot measure a function in a field: write\. .*instrument\(this, /),
  ]);
});

test('a getter is an error that names it', () => {
  expect(() => {
    class OrderSink {
      @Latency() get size() {
        return 1;
      }
    }
    return OrderSink;
  }).toThrow(`@Latency on ${OWNER}size: only methods and classes can be measured, and this is a getter`);
});

test('a class with no method to measure is an error that names the methods option', () => {
  const onClass = (decorator: never) => {
    @decorator
    class Store {
      save() {}
    }
    return Store;
  };
  expect(() => onClass(Throughput() as never)).toThrow(/^@Throughput on Store: it declares none of .* in methods$/);
  expect(() => onClass(Latency({ methods: ['sav'] }) as never)).toThrow(
    '@Latency on Store: methods names sav, which is not one of its methods',
  );
});

test('the same decorator twice, for two stages, is an error', () => {
  expect(() => {
    class OrderSink {
      @Throughput({ name: 'a' })
      @Throughput({ name: 'b' })
      send() {}
    }
    return OrderSink;
  }).toThrow(`@Throughput on ${OWNER}send: the method has this decorator already, for another stage`);
});
