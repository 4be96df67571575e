import { Writable } from 'node:stream';
import { runWith, toWritable } from 'sinkmeter/sinks';
import { runScript } from '../../support/child';
import { deferred, settled } from '../../support/rig';
import { boom, captureWarnings, failing, sourceOf } from '../fixtures';

const warnings = captureWarnings();
afterEach(async () => {
  await settled();
  expect(warnings).toEqual([]);
});

function streamOf(kind: string, work: () => Promise<unknown> = settled) {
  const log: unknown[] = [];
  const write = (item: unknown) => work().then(() => void log.push(item));
  const stream =
    kind === 'Web'
      ? new WritableStream(
          { write, close: () => void log.push('end'), abort: (error) => void log.push(error) },
          { highWaterMark: 2 },
        )
      : new Writable({
          objectMode: true,
          highWaterMark: 2,
          write: (item, _encoding, callback) => void write(item).then(() => callback(), callback),
          final: (callback) => (log.push('end'), callback()),
          destroy: (error, callback) => (error && log.push(error), callback(error)),
        });
  return { stream, log };
}

describe.each(['Node', 'Web'])('toWritable with a %s stream', (kind) => {
  test('keeps to its back-pressure, writes all and ends it', async () => {
    const gate = deferred();
    const { stream, log } = streamOf(kind, () => gate.promise);
    const { source, seen } = sourceOf('iterable', [1, 2, 3, 4, 5]);
    const run = runWith(source, toWritable(stream));
    await settled();
    expect(seen.pulled).toBe(2);
    gate.resolve();
    await run;
    expect(log).toEqual([1, 2, 3, 4, 5, 'end']);
  });

  test('with end: false waits for the writes, and leaves it fit for more', async () => {
    const { stream, log } = streamOf(kind);
    await runWith([1], toWritable(stream, { end: false }));
    expect(log).toEqual([1]);
    await expect(runWith(failing(), toWritable(stream, { end: false }))).rejects.toBe(boom);
    if (stream instanceof Writable) expect(stream.eventNames()).toEqual([]);
    await runWith([2], toWritable(stream));
    expect(log).toEqual([1, 2, 'end']);
  });

  test("passes the source's failure on", async () => {
    const { stream, log } = streamOf(kind);
    await expect(runWith(failing(), toWritable(stream))).rejects.toBe(boom);
    expect(log).toEqual([boom]);
  });

  describe.each([true, false])('that fails, with end: %s,', (end) => {
    test.each([
      ['a silent source', [1], 'hang'],
      ['a source that is held back', [1, 2, 3, 4], 'end'],
      ['a source that has ended', [1], 'end'],
    ] as const)('fails the run of %s', async (_name, items, then) => {
      const { stream } = streamOf(kind, () => settled().then(() => Promise.reject(boom)));
      await expect(
        runWith(sourceOf('async iterable', [...items], then).source, toWritable(stream, { end })),
      ).rejects.toBe(boom);
    });
  });
});

test.each([
  ['destroy', 'Premature close'],
  ['end', 'toWritable: the stream was ended before the source was'],
] as const)('a call of %s by someone else fails the run', async (method, message) => {
  const stream = streamOf('Node').stream as Writable;
  const run = runWith(sourceOf('async iterable', [], 'hang').source, toWritable(stream));
  stream[method]();
  await expect(run).rejects.toThrow(message);
});

test('standard output stays open', async () => {
  const script = `const s = require('sinkmeter/sinks');
    s.runWith('ab', s.toWritable(process.stdout)).then(() => console.log('c'));`;
  expect(await runScript(script)).toEqual({ code: 0, stdout: 'abc\n', stderr: '' });
});

test('bad input is named', () => {
  const locked = new WritableStream();
  locked.getWriter();
  expect(() => toWritable(locked)).toThrow(
    'toWritable: the stream must be a Node Writable or a Web WritableStream that is not locked',
  );
});
