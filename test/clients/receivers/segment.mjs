import assert from 'node:assert/strict';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { Analytics } from '@segment/analytics-node';
import { range, withReceiver } from '../harness/batching-cases.mjs';
import { startHttpReceiver } from '../harness/http-receiver.mjs';
import { until } from '../harness/wait.mjs';

const open = () => startHttpReceiver({ idsIn: (body) => JSON.parse(body).batch.map(({ event }) => Number(event)) });

const settingsFor = ({ origin }) => ({ writeKey: 'test', host: origin, flushAt: 20, flushInterval: 600_000 });

const eventOf = (id) => ({ userId: 'test', event: String(id) });

/** The client sends its batches through the HTTP function that it is given, so a subclass can make that a method. */
function createClient({ decorate }, receiver, { retries }) {
  class Events extends Analytics {
    constructor() {
      const httpClient = (url, request) => this.deliver(url, request);
      super({ ...settingsFor(receiver), maxRetries: retries ? 3 : 0, httpClient });
    }

    track(event) {
      super.track(event);
    }

    deliver(url, request) {
      return fetch(url, request);
    }
  }
  decorate(Events, 'track', { finishedBy: { method: 'deliver', retries } });
  decorate(Events, 'deliver', {
    count: (_url, request) => JSON.parse(request.body).batch.length,
    isFailure: (response) => !response.ok,
  });
  return new Events();
}

export default {
  'track() with no callback, whose events wait in the buffer': withReceiver(open, async (tools, receiver) => {
    const client = createClient(tools, receiver, { retries: false });
    receiver.statusFor = (ids) => (ids.includes(30) ? 400 : undefined);
    for (const id of range(75)) client.track(eventOf(id));
    tools.assertCounts('Events.track', { processed: receiver.stored(), inFlight: 75 });
    let answers = 0;
    client.on('http_response', () => answers++);
    await until(() => answers === 3);
    await nextTurn();
    tools.assertCounts('Events.track', { processed: receiver.stored(), failed: receiver.turnedAway, inFlight: 15 });
    await client.closeAndFlush();
    assert.deepEqual([receiver.stored(), receiver.turnedAway], [55, 20]);
    tools.assertCounts('Events.track', { processed: 55, failed: 20 });
  }),

  'a batch that the client sends again by itself': withReceiver(open, async (tools, receiver) => {
    const client = createClient(tools, receiver, { retries: true });
    receiver.failOnce();
    for (const id of range(60)) client.track(eventOf(id));
    await client.closeAndFlush();
    assert.deepEqual([receiver.stored(), receiver.turnedAway], [60, 20]);
    tools.assertCounts('Events.track', { processed: 60 });
    tools.assertCounts('Events.deliver', { processed: 60, failed: 20 });
  }),

  'track() with a callback, and a shutdown in mid-batch': withReceiver(open, async (tools, receiver) => {
    // A close while a batch is under way leaves the last batch to the client's timer.
    const client = tools.measure(new Analytics({ ...settingsFor(receiver), maxRetries: 0, flushInterval: 500 }), {
      name: 'segment',
      methods: ['track'],
      callback: true,
      closeMethod: 'closeAndFlush',
    });
    receiver.statusFor = (ids) => (ids.includes(0) ? 400 : undefined);
    const release = receiver.hold();
    for (const id of range(47)) client.track(eventOf(id), () => {});
    await new Promise((resolve) => client.once('http_request', resolve));
    const disposing = client[Symbol.asyncDispose]();
    release();
    await disposing;
    assert.equal(receiver.stored() + receiver.turnedAway, 47);
    assert.deepEqual(tools.finalCounts('segment.track'), [[receiver.stored(), receiver.turnedAway]]);
  }),
};
