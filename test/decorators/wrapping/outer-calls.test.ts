import { instrument, Latency, Throughput } from 'sinkmeter';
import { createRig, deferred } from '../../support/rig';

let rig: ReturnType<typeof createRig>;
beforeEach(() => {
  rig = createRig();
});

const counts = (name = 'orders') => [rig.items(name)?.processed, rig.latency(name)?.count];
const repeat = (times: number, action: () => unknown) => Array.from({ length: times }, action);

function baseClass() {
  class Base {
    @Throughput({ registry: rig.registry, name: 'orders' })
    @Latency()
    send(_order?: unknown): unknown {
      return rig.clock.advance(1);
    }
  }
  return Base;
}

test('an override and its super on one stage count once, and the base class alone still counts', () => {
  const Base = baseClass();
  const base = new Base();
  repeat(20, () => base.send());
  class Retrying extends Base {
    @Throughput({ registry: rig.registry, name: 'orders' })
    @Latency()
    override send() {
      return [super.send(), super.send()].length;
    }
    sendUnchecked() {
      super.send();
    }
  }
  const sink = new Retrying();
  repeat(20, () => [sink.send(), base.send(), sink.sendUnchecked()]);
  expect([counts(), rig.latency('orders')!.maxMs]).toEqual([[80, 80], 2]);
});

test('super may be called after an await, through several classes, by calls that overlap', async () => {
  class Middle extends baseClass() {
    @Throughput({ registry: rig.registry, name: 'orders' })
    override async send(gate: Promise<void>) {
      await gate;
      return super.send();
    }
  }
  class Top extends Middle {
    @Throughput({ registry: rig.registry, name: 'orders' })
    override send(gate: Promise<void>) {
      return super.send(gate);
    }
  }
  const [sink, gate] = [new Top(), deferred()];
  const calls = repeat(20, () => sink.send(gate.promise));
  expect(rig.items('orders')).toMatchObject({ received: 20, inFlight: 20 });
  gate.resolve();
  await Promise.all(calls);
  // Only the base class times its calls, and it goes on doing so.
  expect(counts()).toEqual([20, 20]);
});

test('on stages of their own, both count', () => {
  class Retrying extends baseClass() {
    @Throughput({ registry: rig.registry })
    override send() {
      return super.send();
    }
  }
  new Retrying().send();
  expect([rig.items('Retrying.send')!.processed, counts()]).toEqual([1, [1, 1]]);
});

test('a method that calls itself counts each time', () => {
  class Tree {
    @Throughput({ registry: rig.registry, name: 'orders' })
    send(depth: number) {
      if (depth > 0) this.send(depth - 1);
    }
  }
  new Tree().send(29);
  expect(rig.items('orders')!.processed).toBe(30);
});

test("instrument() on an instance's bound copy of a measured method counts once", () => {
  class Sink {
    constructor() {
      this.send = this.send.bind(this);
    }
    @Throughput({ registry: rig.registry })
    send() {}
  }
  const { send } = instrument(new Sink(), { registry: rig.registry });
  repeat(20, () => send());
  expect(counts('Sink.send')).toEqual([20, 20]);
});

test('instrument() on a function that forwards to a measured method on its stage counts once', () => {
  const sink = new (baseClass())();
  repeat(20, () => sink.send());
  const forward = instrument(sink.send.bind(sink), { registry: rig.registry, name: 'orders' });
  repeat(20, () => [forward({}), sink.send({})]);
  expect(counts()).toEqual([60, 60]);
});

test('a function that calls it with other arguments is work of its own', () => {
  const sink = new (baseClass())();
  instrument((orders: number[]) => orders.forEach((order) => sink.send(order)), {
    registry: rig.registry,
    name: 'orders',
  })([1, 2]);
  expect(counts()).toEqual([3, 3]);
});

test('a function that calls it again and again with its own arguments forwards only the first time', () => {
  const sink = new (baseClass())();
  const sendAll = instrument(() => repeat(100, () => sink.send()), { registry: rig.registry, name: 'orders' });
  repeat(20, () => sendAll());
  expect(counts()).toEqual([2000, 2000]);
});
