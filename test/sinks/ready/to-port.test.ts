import { once } from 'node:events';
import { MessageChannel, type MessagePort, receiveMessageOnPort, Worker } from 'node:worker_threads';
import { runWith, toPort } from 'sinkmeter/sinks';
import { settled } from '../../support/rig';
import { boom, captureWarnings, failing, sourceOf, watch } from '../fixtures';

const warnings = captureWarnings();
let near: MessagePort, far: MessagePort;
beforeEach(() => void ({ port1: near, port2: far } = new MessageChannel()));
afterEach(() => {
  expect([near.listenerCount('message'), near.listenerCount('close'), warnings]).toEqual([0, 0, []]);
  near.close();
});

function received() {
  const messages = [];
  for (let next; (next = receiveMessageOnPort(far));) messages.push(next.message);
  return messages;
}

async function reply(type: string) {
  far.postMessage({ type });
  await once(near, 'message');
  await settled();
}

const element = (value: unknown) => ({ type: 'element', value });

test('toPort posts the elements and then the completion', async () => {
  await runWith([1, undefined, { type: 'complete' }], toPort(near));
  expect(received()).toEqual([element(1), element(undefined), element({ type: 'complete' }), { type: 'complete' }]);
});

test.each([
  [boom, 'boom'],
  [AbortSignal.abort().reason, 'This operation was aborted'],
  [{ message: 'cannot cross', retry() {} }, 'cannot cross'],
])('it posts failure %# with its message', async (error, message) => {
  await toPort(near).fail(error);
  expect(received().map((each) => [each.type, each.error.message])).toEqual([['error', message]]);
});

test('an element that cannot be cloned, or a source that fails, ends both sides', async () => {
  await expect(runWith([() => {}], toPort(near))).rejects.toMatchObject({ name: 'DataCloneError' });
  await expect(runWith(failing(1), toPort(near))).rejects.toBe(boom);
  expect(received().map(({ type }) => type)).toEqual(['error', 'element', 'error']);
});

describe('with maxUnacknowledged', () => {
  test('it posts no more than that ahead, and completes when all are acknowledged', async () => {
    const run = watch(runWith([1, 2, 3], toPort(near, { maxUnacknowledged: 2 })));
    await reply('something else');
    expect(received()).toEqual([element(1), element(2)]);
    await reply('ack');
    await reply('ack');
    expect([received(), run.state]).toEqual([[element(3)], 'pending']);
    await reply('ack');
    expect([received(), run.state]).toEqual([[{ type: 'complete' }], 'resolved']);
  });

  test('the receiver can cancel the source', async () => {
    const { source, seen } = sourceOf('iterable', [1, 2, 3]);
    const run = runWith(source, toPort(near, { maxUnacknowledged: 1 }));
    await reply('cancel');
    await run;
    expect([received(), seen]).toEqual([[element(1)], { pulled: 1, released: 1 }]);
  });

  test('a port that closes fails the run', async () => {
    const run = runWith([1, 2], toPort(near, { maxUnacknowledged: 1 }));
    far.close();
    await expect(run).rejects.toThrow('toPort: the port closed or the worker exited before the source ended');
  });

  const workerThat = (body: string) =>
    new Worker(
      `const port = require('node:worker_threads').parentPort; let sum = 0;
      port.on('message', ({ type, value }) => { ${body} });`,
      { eval: true },
    );

  test('a worker gets every element', async () => {
    const worker = workerThat(
      `if (type === 'complete') process.exit(sum); sum += value; port.postMessage({ type: 'ack' });`,
    );
    const exit = once(worker, 'exit');
    await runWith([1, 2, 3], toPort(worker, { maxUnacknowledged: 2 }));
    await expect(exit).resolves.toEqual([6]);
    expect(() => toPort(worker)).toThrow('toPort: the port must be a MessagePort, or a Worker that has not exited');
  });

  test.each([
    ['throws', `throw new Error('in the worker')`, 'in the worker'],
    ['exits', 'process.exit(0)', 'the worker exited'],
  ])('a worker that %s fails the run', async (_how, body, message) => {
    await expect(runWith([1], toPort(workerThat(body), { maxUnacknowledged: 1 }))).rejects.toThrow(message);
  });
});

describe.each([{}, { maxUnacknowledged: 1 }])('with %j', (options) => {
  describe.each([[[]], [[1, 2]]])('and the elements %j', (elements) => {
    test.each([
      ['closed some time ago', () => (far.close(), once(near, 'close'))],
      ['has just been closed', () => near.close()],
      ['has just been closed at the other end', () => far.close()],
      ['has been transferred', () => void structuredClone(near, { transfer: [near] }).close()],
    ])('a port that %s fails the run', async (_when, close) => {
      const closing = close();
      if (closing) await closing;
      await expect(runWith(elements, toPort(near, options))).rejects.toThrow('toPort: the port closed');
    });
  });
});

test('a port that does not keep the process alive stays so', async () => {
  await runWith([1], toPort(near));
  expect(near.hasRef()).toBe(false);
});
