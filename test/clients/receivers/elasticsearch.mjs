import assert from 'node:assert/strict';
import { Client } from '@elastic/elasticsearch';
import { batchingCases, range, withReceiver } from '../harness/batching-cases.mjs';
import { startHttpReceiver } from '../harness/http-receiver.mjs';

const REFUSAL = { status: 400, error: { type: 'mapper_parsing_exception', reason: 'refused' } };

async function open() {
  const receiver = await startHttpReceiver({
    headers: { 'x-elastic-product': 'Elasticsearch' },
    // The lines are an action and a document in turn.
    idsIn: (body) =>
      body
        .trim()
        .split('\n')
        .flatMap((line) => JSON.parse(line).id ?? []),
    answer: (results) => ({
      errors: results.some(({ stored }) => !stored),
      items: results.map(({ id, stored }) => ({ index: { _id: String(id), ...(stored ? { status: 201 } : REFUSAL) } })),
    }),
  });
  const auth = { username: 'test', password: 'test' };
  const client = new Client({ node: receiver.origin, auth, sniffOnStart: false, enableMetaHeader: false });
  async function send(ids) {
    const { items } = await client.bulk({ index: 'items', operations: ids.flatMap((id) => [{ index: {} }, { id }]) });
    return items.filter(({ index }) => index.error).map(({ index }) => Number(index._id));
  }
  return Object.assign(receiver, { client, send });
}

export default {
  ...batchingCases(open, { clientRetries: true }),

  "the client's bulk(), measured in place": withReceiver(open, async ({ measure, assertCounts }, receiver) => {
    measure(receiver.client, {
      name: 'elastic',
      methods: ['bulk'],
      count: ({ operations }) => operations.length / 2,
      countFailed: ({ items }) => items.filter(({ index }) => index.error).length,
    });
    receiver.refuse([1, 70, 71]);
    await Promise.all([range(50), range(50, 50)].map(receiver.send));
    receiver.breakDown();
    await assert.rejects(receiver.send(range(20, 100)));
    assertCounts('elastic.bulk', { processed: receiver.stored(), failed: 3 + receiver.turnedAway });
    assert.equal(receiver.stored(), 97);
  }),

  'the bulk helper, whose result has the counts': withReceiver(open, async ({ measure, assertCounts }, receiver) => {
    // The helper gives a thenable that is at work before it is awaited, so its whole time shows only from outside.
    const bulk = measure(async (options) => await receiver.client.helpers.bulk(options), {
      name: 'bulk',
      countResult: (stats) => stats.total,
      countFailed: (stats) => stats.failed,
    });
    receiver.refuse(range(12, 95));
    const datasource = range(500).map((id) => ({ id }));
    await bulk({ datasource, flushBytes: 1000, onDocument: () => ({ index: { _index: 'items' } }) });
    assert.equal(receiver.stored(), 488);
    assertCounts('bulk', { processed: 488, failed: 12 });
  }),
};
