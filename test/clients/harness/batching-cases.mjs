// The cases that every batch API goes through, behind one sink that buffers ids and sends them ten at a time.
// `open()` gives a new, empty receiver with these members, each of which may return a promise:
//
//   send(ids)         Sends one batch through the real client, and gives the ids that the reply lists as refused.
//   stored()          How many items the receiver has, by its own count.
//   refuse(ids)       Makes it refuse these items, and breakDown() makes it refuse whole batches, until recover().
//   hold()            Makes it keep batches waiting, and gives the function that lets them through.
//   failOnce()        Makes it fail one request in a way that the client retries by itself, if the client does that.
//   close()
import assert from 'node:assert/strict';
import { setTimeout as sleep } from 'node:timers/promises';
import { InstrumentedSink } from '../../../dist/esm/index.js';

const BATCH_SIZE = 10;

/** Far more than any batch takes, so that a loaded machine does not cut a disposal short. */
const DISPOSE_TIMEOUT_MS = 60_000;

/** The whole numbers from `first`, `count` of them. */
export const range = (count, first = 0) => Array.from({ length: count }, (_, index) => first + index);

function defineSink({ decorate }, receiver, { retries = false, throws = false, flushesOnClose = true } = {}) {
  class Sink extends InstrumentedSink {
    buffer = [];

    constructor(options) {
      super({ disposeTimeoutMs: DISPOSE_TIMEOUT_MS, ...options });
    }

    async add(id) {
      if (this.buffer.push(id) >= BATCH_SIZE) await this.flush();
    }

    async flush() {
      const { refused } = await this.write(this.buffer.splice(0, BATCH_SIZE));
      if (retries) this.buffer.unshift(...refused);
    }

    async write(ids) {
      const refused = await receiver.send(ids);
      if (throws && refused.length > 0) throw Object.assign(new Error('Some items were refused'), { refused });
      return { refused };
    }

    async close() {
      while (flushesOnClose && this.buffer.length > 0) await this.flush();
    }
  }
  decorate(Sink, 'add', { finishedBy: { method: 'write', retries } });
  decorate(Sink, 'write', {
    count: (ids) => ids.length,
    countFailed: (reply) => reply.refused.length,
    countFailedInError: (error) => error.refused?.length,
  });
  return Sink;
}

/** Adds items without waiting for one before the next, so that their batches overlap and end in any order. */
const addAtOnce = (sink, ids) => Promise.allSettled(ids.map((id) => sink.add(id)));

const dispose = (sink) => sink[Symbol.asyncDispose]();

/** Checks that both stages agree with the receiver, which must have stored `stored` of the `sent` items. */
async function assertStored({ assertCounts, registry }, receiver, stored, sent) {
  assert.equal(await receiver.stored(), stored);
  for (const stage of ['Sink.add', 'Sink.write']) assertCounts(stage, { processed: stored, failed: sent - stored });
  assert.equal(registry.get('Sink.add').latency.count, sent);
}

const partlyRefused = (options) => async (tools, receiver) => {
  const sink = new (defineSink(tools, receiver, options))();
  await receiver.refuse([3, 4, 17, ...range(10, 50), 99]);
  await addAtOnce(sink, range(105));
  tools.assertCounts('Sink.add', { processed: await receiver.stored(), failed: 14, inFlight: 5 });
  await dispose(sink);
  await assertStored(tools, receiver, 91, 105);
  assert.deepEqual(tools.finalCounts('Sink.add'), [[91, 14]]);
};

const CASES = {
  'overlapping batches, of which the replies refuse some items': partlyRefused({}),
  'overlapping batches, of which the errors name some items': partlyRefused({ throws: true }),

  async 'whole batches that fail between two that do not'(tools, receiver) {
    const sink = new (defineSink(tools, receiver))();
    await addAtOnce(sink, range(10));
    await receiver.breakDown();
    await addAtOnce(sink, range(25, 10));
    await receiver.recover();
    await dispose(sink);
    await assertStored(tools, receiver, 15, 35);
  },

  async 'refused items that the sink sends again'(tools, receiver) {
    const sink = new (defineSink(tools, receiver, { retries: true }))();
    await receiver.refuse([2, 7, 15]);
    await addAtOnce(sink, range(24));
    tools.assertCounts('Sink.add', { processed: await receiver.stored(), inFlight: 7 });
    await receiver.recover();
    await dispose(sink);
    assert.equal(await receiver.stored(), 24);
    tools.assertCounts('Sink.add', { processed: 24 });
    tools.assertCounts('Sink.write', { processed: 24, failed: 3 });
  },

  async 'a shutdown while two batches are at the receiver'(tools, receiver) {
    const sink = new (defineSink(tools, receiver))();
    await receiver.refuse([5, 22]);
    const release = await receiver.hold();
    const adding = addAtOnce(sink, range(23));
    tools.assertCounts('Sink.add', { inFlight: 23 });
    const disposing = dispose(sink);
    await sleep(55);
    await release();
    await disposing;
    await assertStored(tools, receiver, 21, 23);
    assert.deepEqual(tools.finalCounts('Sink.add'), [[21, 2]]);
    const { minMs } = tools.registry.get('Sink.add').latency;
    assert.ok(minMs >= 50, `An item took ${minMs} ms, but each was held for over 50.`);
    await adding;
  },

  async 'a shutdown in mid-batch that leaves items in the buffer'(tools, receiver) {
    const sink = new (defineSink(tools, receiver, { flushesOnClose: false }))();
    const release = await receiver.hold();
    const adding = addAtOnce(sink, range(17));
    await Promise.all([dispose(sink), release()]);
    assert.equal(await receiver.stored(), 10);
    assert.deepEqual(tools.finalCounts('Sink.add'), [[10, 0]]);
    tools.assertWarnings(/^\[Sink\.add\] 7 items were accepted but never written/);
    await adding;
  },

  async 'two open sinks of one class'(tools, receiver) {
    const Sink = defineSink(tools, receiver);
    const [small, large] = [new Sink(), new Sink()];
    await Promise.all([addAtOnce(small, range(10)), addAtOnce(large, range(13, 100))]);
    await dispose(small);
    const storedOfSmall = (await receiver.stored()) - 10;
    await addAtOnce(large, range(27, 200));
    await dispose(large);
    await assertStored(tools, receiver, 50, 50);
    for (const stage of ['Sink.add', 'Sink.write']) {
      assert.deepEqual(tools.finalCounts(stage), [
        [storedOfSmall, 0],
        [40, 0],
      ]);
    }
  },

  async 'two named sinks of one class'(tools, receiver) {
    const Sink = defineSink(tools, receiver);
    const [orders, refunds] = [new Sink({ name: 'orders' }), new Sink({ name: 'refunds' })];
    await receiver.refuse([101]);
    await Promise.all([addAtOnce(orders, range(25)), addAtOnce(refunds, range(4, 100))]);
    await dispose(orders);
    tools.assertCounts('orders.add', { processed: await receiver.stored() });
    await dispose(refunds);
    tools.assertCounts('refunds.add', { processed: (await receiver.stored()) - 25, failed: 1 });
  },
};

async function retriedByClient(tools, receiver) {
  const sink = new (defineSink(tools, receiver))();
  receiver.failOnce();
  await addAtOnce(sink, range(25));
  await dispose(sink);
  assert.equal(receiver.turnedAway, 10);
  await assertStored(tools, receiver, 25, 25);
}

/** Makes a case of a function that also needs a new receiver. */
export const withReceiver = (open, run) => async (tools) => {
  const receiver = await open();
  try {
    await run(tools, receiver);
  } finally {
    await receiver.close();
  }
};

/** The cases for one batch API. */
export function batchingCases(open, { clientRetries = false } = {}) {
  const cases = {
    ...CASES,
    ...(clientRetries && { 'a batch that the client sends again by itself': retriedByClient }),
  };
  return Object.fromEntries(Object.entries(cases).map(([title, run]) => [title, withReceiver(open, run)]));
}
