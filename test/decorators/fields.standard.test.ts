import { InstrumentedSink, Latency, Throughput } from 'sinkmeter';
import { createRig } from '../support/rig';

test('an arrow function in a field is measured like a method, also when it is passed on alone', async () => {
  const { registry, clock, lines, items, latency } = createRig();
  class Sink extends InstrumentedSink {
    size = 2;
    @Throughput({ registry, finishedBy: 'write' })
    @Latency()
    add = (row: number) => row + this.size;

    @Throughput({
      registry,
      count() {
        return this.size;
      },
    })
    write = async () => clock.advance(5);
  }
  class Derived extends Sink {}
  {
    await using sink = new Derived();
    const { add, write } = sink;
    expect([1, 2].map(add)).toEqual([3, 4]);
    await write();
  }
  expect([items('Sink.add'), latency('Sink.add')]).toMatchObject([{ processed: 2 }, { count: 2, sumMs: 10 }]);
  expect(lines.map((line) => line.split(' ')[0])).toEqual(['[Sink.write]', '[Sink.add]', '[Sink.add]']);
});

test('a field that holds no function is an error that names it', () => {
  class Sink {
    @Throughput() send = 3;
  }
  expect(() => new Sink()).toThrow(
    '@Throughput on send: a measured field must be set to a function where it is declared, got 3',
  );
});

test('a private method can finish the items', () => {
  const { registry, items } = createRig();
  class Sink {
    @Throughput({ registry, finishedBy: '#write' }) add() {
      this.#write();
    }
    @Throughput({ registry }) #write() {}
  }
  new Sink().add();
  expect(items('Sink.add')).toMatchObject({ processed: 1, inFlight: 0 });
});

test('a close in a field after the measured ones runs once', async () => {
  const { registry } = createRig();
  const closed = jest.fn();
  class Sink extends InstrumentedSink {
    @Throughput({ registry }) send = () => {};
    override close = async () => closed();
  }
  {
    await using sink = new Sink();
    sink.send();
    await sink.close();
  }
  expect(closed).toHaveBeenCalledTimes(1);
});
