import { forEach, ignore, never, onComplete, runWith } from 'sinkmeter/sinks';
import { deferred, settled } from '../../support/rig';
import { boom, captureWarnings, failing, sourceOf, watch } from '../fixtures';

const warnings = captureWarnings();

describe('forEach with parallelism', () => {
  test('keeps so many calls in flight, reads no further, and ends when all have', async () => {
    const calls = [deferred(), deferred(), deferred()];
    const { source, seen } = sourceOf('iterable', [0, 1, 2]);
    const run = watch(
      runWith(
        source,
        forEach((at) => calls[at as number].promise, { parallelism: 2 }),
      ),
    );
    await settled();
    expect(seen.pulled).toBe(2);
    calls[1].resolve();
    calls[2].resolve();
    await settled();
    expect([seen.pulled, run.state]).toEqual([3, 'pending']);
    calls[0].resolve();
    await settled();
    expect(run.state).toBe('resolved');
  });

  test.each(['hang', 'end'] as const)(
    'fails at the first failure if the source goes on to %s, and warns once of more',
    async (then) => {
      const calls = [deferred(), deferred(), deferred()];
      const { source } = sourceOf('async iterable', [0, 1, 2], then);
      const run = runWith(
        source,
        forEach((at) => calls[at as number].promise, { parallelism: 4 }),
      );
      await settled();
      calls[1].reject(boom);
      await expect(run).rejects.toBe(boom);
      calls[0].reject('second');
      calls[2].reject('third');
      await settled();
      expect(warnings).toEqual(['second']);
    },
  );
});

test('ignore reads the whole source', async () => {
  const { source, seen } = sourceOf('iterable', [1, 2, 3]);
  await runWith(source, ignore());
  expect(seen).toEqual({ pulled: 3, released: 0 });
});

test('never completes with an empty source', async () => {
  await expect(runWith([], never())).resolves.toBeUndefined();
});

describe('onComplete', () => {
  test('calls back with the error, and the run still fails', async () => {
    const callback = jest.fn();
    await expect(runWith(failing(1), onComplete(callback))).rejects.toBe(boom);
    expect(callback.mock.calls).toEqual([[boom]]);
  });

  test('gives an Error where the failure has none', () => {
    const callback = jest.fn();
    onComplete(callback).fail(undefined);
    expect(callback.mock.calls[0][0].message).toBe('The source failed');
  });

  test('fails the run if the callback does, and does not call it again', async () => {
    const callback = jest.fn(() => Promise.reject(boom));
    await expect(runWith([1], onComplete(callback))).rejects.toBe(boom);
    expect(callback.mock.calls).toEqual([[]]);
  });
});

test('bad input is named', () => {
  expect(() => forEach(null as never)).toThrow('forEach: f must be a function, got null');
  expect(() => forEach(() => {}, { parallelism: 0 })).toThrow('forEach: parallelism must be a whole number of 1');
  expect(() => onComplete(null as never)).toThrow('onComplete: callback must be a function');
});
