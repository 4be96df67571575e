import { queue, runWith, toArray, toReadableStream } from 'sinkmeter/sinks';
import { settled } from '../../support/rig';
import { boom, failing, sourceOf } from '../fixtures';

const DONE = { done: true, value: undefined };
const hundred = Array.from({ length: 100 }, (_, index) => index);

describe('queue', () => {
  test('tells an undefined element from the end, and can be read after the run', async () => {
    const sink = queue();
    await runWith([undefined], sink);
    expect([await sink.pull(), await sink.pull(), await sink.pull()]).toEqual([
      { done: false, value: undefined },
      DONE,
      DONE,
    ]);
  });

  test.each([
    [undefined, 16],
    [1, 1],
    [3, 3],
  ])('with bufferSize %s holds the source back at %i', async (bufferSize, held) => {
    const { source, seen } = sourceOf('iterable', hundred);
    const sink = queue({ bufferSize });
    const run = runWith(source, sink);
    await settled();
    expect(seen.pulled).toBe(held);
    await sink.pull();
    await settled();
    expect(seen.pulled).toBe(held + 1);
    await expect(runWith(sink, toArray())).resolves.toEqual(hundred.slice(1));
    await run;
  });

  test('rejects a pull past the limit, and answers the others in order', async () => {
    const sink = queue({ maxConcurrentPulls: 2 });
    const pulls = [sink.pull(), sink.pull()];
    await expect(sink.pull()).rejects.toThrow('raise maxConcurrentPulls, which is 2');
    await runWith(['a'], sink);
    expect(await Promise.all(pulls)).toEqual([{ done: false, value: 'a' }, DONE]);
  });

  test("gives what it has buffered before the source's error", async () => {
    const sink = queue();
    await expect(runWith(failing(1), sink)).rejects.toBe(boom);
    await expect(sink.pull()).resolves.toEqual({ done: false, value: 1 });
    await expect(sink.pull()).rejects.toBe(boom);
  });

  test('cancels the source when a loop is left', async () => {
    const { source, seen } = sourceOf('iterable', hundred);
    const sink = queue({ bufferSize: 2 });
    const run = runWith(source, sink);
    for await (const item of sink) if (item === 1) break;
    await run;
    expect([seen.released, await sink.pull()]).toEqual([1, DONE]);
  });

  test('cancel answers the pulls that wait, and frees senders who wait', async () => {
    const [empty, full] = [queue(), queue({ bufferSize: 1 })];
    const waiting = [empty.pull(), full.send(1), full.send(2)];
    empty.cancel();
    full.cancel();
    expect([...(await Promise.all(waiting)), await full.pull()]).toEqual([DONE, undefined, undefined, DONE]);
  });

  test('names a bad option', () => {
    expect(() => queue({ bufferSize: 0 })).toThrow('queue: bufferSize must be a whole number of 1 or more, got 0');
  });
});

describe('toReadableStream', () => {
  test('holds the source back until it is read, and gives every element', async () => {
    const { source, seen } = sourceOf('iterable', [null, undefined, 1, 2]);
    const sink = toReadableStream({ bufferSize: 2 });
    const run = runWith(source, sink);
    await settled();
    expect(seen.pulled).toBe(2);
    await expect(runWith(sink.readable, toArray())).resolves.toEqual([null, undefined, 1, 2]);
    await run;
  });

  test('fails as the source does', async () => {
    const sink = toReadableStream();
    void runWith(failing(1), sink);
    await expect(runWith(sink.readable, toArray())).rejects.toBe(boom);
  });

  test('cancels a silent source in the middle of a read', async () => {
    const { source, seen } = sourceOf('async iterable', [], 'hang');
    const sink = toReadableStream();
    const run = runWith(source, sink);
    const reader = sink.readable.getReader();
    const read = reader.read();
    await settled();
    await reader.cancel();
    await run;
    expect([await read, seen.released]).toEqual([DONE, 1]);
  });
});
