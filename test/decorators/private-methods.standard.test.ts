import { flush, Latency, Throughput } from 'sinkmeter';
import { createRig } from '../support/rig';

test('private methods are measured under the name of the class that declares them', () => {
  const { registry, lines } = createRig();
  class Base {
    #sent = 0;
    @Throughput({ registry })
    @Latency()
    #write() {
      return ++this.#sent;
    }
    @Throughput({ registry })
    static #make() {
      return 'made';
    }
    send() {
      return [this.#write(), Base.#make()];
    }
  }
  class Derived extends Base {}
  const sink = new Derived();
  expect(sink.send()).toEqual([1, 'made']);
  flush(sink);
  flush(Derived);
  expect(lines.map((line) => line.split(' ', 2).join(' '))).toEqual([
    '[Base.#write] Processed',
    '[Base.#write] Latency',
    '[Base.#make] Processed',
  ]);
});

test('an auto-accessor is an error that names it', () => {
  expect(() => {
    class Sink {
      @Throughput() accessor size = 0;
    }
    return Sink;
  }).toThrow('@Throughput on size: only methods and classes can be measured, and this is an accessor');
});
