import fc from 'fast-check';
import * as s from 'sinkmeter/sinks';
import { deferred, settled } from '../../support/rig';
import { boom, captureWarnings, failing, ownSink, sourceOf, watch } from '../fixtures';

const { runWith } = s;
const warnings = captureWarnings();
afterEach(async () => {
  await settled();
  expect(warnings).toEqual([]);
});

const WRAPPERS: Record<string, (sink: s.Sink<unknown>) => s.ResultSink<unknown, unknown>> = {
  broadcast: (sink) => s.broadcast(sink),
  balance: (sink) => s.balance(sink),
  partition: (sink) => s.partition(() => 0, sink),
  contramap: (sink) => s.contramap((item) => item, sink),
  mapResult: (sink) => s.mapResult(sink, (result) => result),
  'lazy with a function': (sink) => s.lazy(() => sink),
  'lazy with an async function': (sink) => s.lazy(async () => sink),
  'lazy with a promise': (sink) => s.lazy(Promise.resolve(sink)),
};

describe.each(Object.entries(WRAPPERS))('%s', (_name, wrap) => {
  test.each([s.first, s.cancelled])('passes on the cancellation of %p', async (create) => {
    const { source, seen } = sourceOf('async iterable', [1], 'hang');
    await runWith(source, wrap(create()));
    expect(seen.released).toBe(1);
  });

  test("passes on a sink's failure, and closes it once", async () => {
    const sink = ownSink(() => Promise.reject(boom));
    await expect(runWith([1, 2, 3], wrap(sink))).rejects.toBe(boom);
    expect(sink.calls).toEqual([1, 'close']);
  });

  test('passes on a failure to close, also by hand', async () => {
    const sink = wrap(ownSink(undefined, () => Promise.reject(boom)));
    await sink.send(1);
    await expect(sink.close()).rejects.toBe(boom);
  });

  test("passes the source's failure to the sink", async () => {
    const callback = jest.fn();
    await expect(runWith(failing(1), wrap(s.onComplete(callback)))).rejects.toBe(boom);
    expect(callback.mock.calls).toEqual([[boom]]);
  });
});

test('any nesting delivers every element in order, and closes once after the last', async () => {
  const nesting = fc.array(fc.constantFrom(...Object.values(WRAPPERS)), { maxLength: 4 });
  const property = fc.asyncProperty(nesting, fc.array(fc.boolean(), { minLength: 1 }), async (wrappers, slow) => {
    const log: unknown[] = [];
    const sink = ownSink(
      (at: unknown) => (slow[at as number] ? settled().then(() => log.push(at)) : log.push(at)),
      () => log.push('close'),
    );
    await runWith(
      slow.keys(),
      wrappers.reduce((inner: s.Sink<unknown>, wrap) => wrap(inner), sink),
    );
    expect(log).toEqual([...slow.keys(), 'close']);
  });
  await fc.assert(property, { seed: 2 });
});

describe('broadcast', () => {
  test('goes at the pace of the slowest, and on when one needs no more', async () => {
    const gate = deferred();
    const { source, seen } = sourceOf('iterable', [1, 2]);
    const run = runWith(
      source,
      s.broadcast(
        s.first(),
        s.forEach(() => gate.promise),
        s.toArray(),
      ),
    );
    await settled();
    expect(seen.pulled).toBe(1);
    gate.resolve();
    await expect(run).resolves.toEqual([1, undefined, [1, 2]]);
  });

  test('fails all when one fails, even one that is stuck', async () => {
    const stuck = s.never();
    await expect(
      runWith(
        [1],
        s.broadcast(
          stuck,
          s.forEach(() => Promise.reject(boom)),
        ),
      ),
    ).rejects.toBe(boom);
    await expect(stuck.result).rejects.toBe(boom);
  });

  test('rejects if one has no result for an empty source', async () => {
    await expect(runWith([], s.broadcast(s.toArray(), s.first(), s.last()))).rejects.toThrow(
      'first: the source has no',
    );
  });
});

describe('balance', () => {
  test('takes free sinks in turn, and leaves out those that need no more', async () => {
    await expect(runWith([1, 2, 3, 4, 5], s.balance(s.toArray(), s.first(), s.toArray()))).resolves.toEqual([
      [1, 4],
      2,
      [3, 5],
    ]);
  });

  test('passes a busy sink by, and reads one element ahead when all are busy', async () => {
    const gates = [deferred(), deferred()];
    const sinks = gates.map((gate) => ownSink(() => gate.promise));
    const { source, seen } = sourceOf('iterable', [1, 2, 3, 4]);
    const run = watch(runWith(source, s.balance(...sinks)));
    await settled();
    expect(seen.pulled).toBe(3);
    gates[1].resolve();
    await settled();
    expect([sinks.map(({ calls }) => calls), run.state]).toEqual([[[1], [2, 3, 4, 'close']], 'pending']);
    gates[0].resolve();
    await settled();
    expect([sinks[0].calls, run.state]).toEqual([[1, 'close'], 'resolved']);
  });
});

test('partition sends by index, and drops what is for a sink that needs no more', async () => {
  await expect(
    runWith(
      [1, 2, 3, 4],
      s.partition((n) => n % 2, s.toArray(), s.first()),
    ),
  ).resolves.toEqual([[2, 4], 1]);
});

test.each([2, -1, 0.5, '0', true])('partition fails on the index %p', async (index) => {
  const run = runWith(
    [1],
    s.partition(() => index as number, s.ignore(), s.ignore()),
  );
  await expect(run).rejects.toThrow(
    `partition: select must give a whole number from 0 to 1, got ${JSON.stringify(index)}`,
  );
});

test('contramap and mapResult take async functions', async () => {
  const sink = s.mapResult(
    s.contramap(async (n: number) => n * 2, s.toArray()),
    async (all) => all.join(),
  );
  await expect(runWith([1, 2], sink)).resolves.toBe('2,4');
});

test("mapResult skips f when there is no result, and close throws f's error", async () => {
  const f = jest.fn(() => Promise.reject(boom));
  await expect(runWith([], s.mapResult(s.first(), f))).rejects.toBeInstanceOf(s.EmptyStreamError);
  await expect(runWith(failing(), s.mapResult(s.toArray(), f))).rejects.toBe(boom);
  expect(f).not.toHaveBeenCalled();
  await expect(s.mapResult(s.toArray(), f).close()).rejects.toBe(boom);
});

describe('lazy', () => {
  test('makes its sink once, from the first element, and not at all with none', async () => {
    const create = jest.fn((_first) => s.toArray());
    await expect(runWith([], s.lazy(create))).resolves.toBeUndefined();
    await expect(runWith([1, 2], s.lazy(create))).resolves.toEqual([1, 2]);
    expect(create.mock.calls).toEqual([[1]]);
  });

  test("gives a promised sink's result for an empty source", async () => {
    await expect(runWith([], s.lazy(settled().then(() => s.toArray())))).resolves.toEqual([]);
  });

  test('fails when the promise rejects, though the source is silent', async () => {
    await expect(runWith(sourceOf('Web stream', [], 'hang').source, s.lazy(Promise.reject(boom)))).rejects.toBe(boom);
  });

  test('closes a sink that comes after the run was aborted', async () => {
    const [made, sink, controller] = [deferred<s.Sink<number>>(), ownSink(), new AbortController()];
    const run = runWith(
      [1],
      s.lazy(() => made.promise),
      { signal: controller.signal },
    );
    controller.abort(boom);
    await expect(run).rejects.toBe(boom);
    made.resolve(sink);
    await settled();
    expect(sink.calls).toEqual(['close']);
  });
});

test('bad input is named, and leaves the sinks free', async () => {
  const sink = s.toArray();
  expect(() => s.broadcast()).toThrow('broadcast: give one sink or more');
  expect(() => s.balance(sink, sink)).toThrow('balance: the sink at index 1 is given twice');
  expect(() => s.broadcast(sink, null as never)).toThrow(
    'broadcast: the sink at index 1 must be an object with a send',
  );
  expect(() => s.contramap(sink as never, sink)).toThrow('contramap: f must be a function');
  expect(() => s.lazy(sink as never)).toThrow('lazy: the argument must be a function that makes a sink, or a promise');
  await expect(
    runWith(
      [1],
      s.lazy(() => 1 as never),
    ),
  ).rejects.toThrow('lazy: the sink must be an object with a send');
  await expect(runWith([1], sink)).resolves.toEqual([1]);
  expect(() => s.mapResult(sink, String)).toThrow('mapResult: the sink is already in use or closed');
});
