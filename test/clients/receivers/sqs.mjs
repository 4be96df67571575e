import assert from 'node:assert/strict';
import { createHash } from 'node:crypto';
import { SendMessageBatchCommand, SQSClient } from '@aws-sdk/client-sqs';
import { batchingCases, range, withReceiver } from '../harness/batching-cases.mjs';
import { startHttpReceiver } from '../harness/http-receiver.mjs';

// The client gets all its settings below, and must not look for any on this machine or at a metadata address.
Object.assign(process.env, {
  AWS_EC2_METADATA_DISABLED: 'true',
  AWS_CONFIG_FILE: '/dev/null',
  AWS_SHARED_CREDENTIALS_FILE: '/dev/null',
  AWS_SDK_JS_NODE_VERSION_SUPPORT_WARNING_DISABLED: 'true',
});

/** The client checks the digest of each message. */
const accepted = ({ id }) => ({ Id: id, MessageId: id, MD5OfMessageBody: createHash('md5').update(id).digest('hex') });

async function open() {
  const receiver = await startHttpReceiver({
    idsIn: (body) => JSON.parse(body).Entries.map(({ MessageBody }) => Number(MessageBody)),
    answer(results) {
      const entries = results.map(({ id, stored }) => ({ id: String(id), stored }));
      return {
        Successful: entries.filter(({ stored }) => stored).map(accepted),
        Failed: entries
          .filter(({ stored }) => !stored)
          .map(({ id }) => ({ Id: id, Code: 'Refused', SenderFault: true })),
      };
    },
  });
  const client = new SQSClient({
    endpoint: receiver.origin,
    region: 'us-east-1',
    defaultsMode: 'standard',
    credentials: { accessKeyId: 'test', secretAccessKey: 'test' },
  });
  async function send(ids) {
    const Entries = ids.map((id) => ({ Id: String(id), MessageBody: String(id) }));
    const reply = await client.send(new SendMessageBatchCommand({ QueueUrl: `${receiver.origin}/0/items`, Entries }));
    return reply.Failed.map(({ Id }) => Number(Id));
  }
  return Object.assign(receiver, { client, send });
}

export default {
  ...batchingCases(open, { clientRetries: true }),

  "the client's send(), measured in place": withReceiver(open, async ({ measure, assertCounts }, receiver) => {
    measure(receiver.client, {
      name: 'sqs',
      methods: ['send'],
      count: (command) => command.input.Entries.length,
      countFailed: (reply) => reply.Failed.length,
    });
    receiver.refuse([0, 9, 25]);
    await Promise.all([0, 10, 20].map((first) => receiver.send(range(10, first))));
    receiver.breakDown();
    await assert.rejects(receiver.send(range(4, 30)));
    assert.equal(receiver.stored(), 27);
    assertCounts('sqs.send', { processed: 27, failed: 3 + receiver.turnedAway });
  }),
};
