import { broadcast, fold, max, min, reduce, runWith } from 'sinkmeter/sinks';
import { settled } from '../../support/rig';
import { boom } from '../fixtures';

test.each([
  ['synchronous', (a: unknown, b: unknown) => `${a}${b}`],
  ['async', (a: unknown, b: unknown) => settled().then(() => `${a}${b}`)],
])('fold and reduce combine in order by a %s function', async (_kind, join) => {
  const both = broadcast(fold('>', join), reduce(join));
  await expect(runWith([undefined, 1, 2], both)).resolves.toEqual(['>undefined12', 'undefined12']);
});

test('reduce gives a single element without calling f', async () => {
  await expect(
    runWith(
      [null],
      reduce(() => Promise.reject(boom)),
    ),
  ).resolves.toBeNull();
});

test("f's failure is the result", async () => {
  await expect(
    runWith(
      [1],
      fold(0, () => Promise.reject(boom)),
    ),
  ).rejects.toBe(boom);
});

test.each([
  [[9, 10, -1], -1, 10],
  [['b', 'c', 'a'], 'a', 'c'],
  [[2n, 1n], 1n, 2n],
  [[new Date(2), new Date(1)], new Date(1), new Date(2)],
  [[NaN, 1], NaN, NaN],
  [[1, NaN, 2], NaN, NaN],
])('min and max order list %# by value', async (items, least, greatest) => {
  await expect(runWith<unknown, unknown>(items, broadcast(min(), max()))).resolves.toEqual([least, greatest]);
});

test('min and max take a comparison, which may be async, and keep the earliest of equals', async () => {
  const byLength = (a: string, b: string) => a.length - b.length;
  const both = broadcast(
    min(byLength),
    max(async (a: string, b: string) => byLength(a, b)),
  );
  await expect(runWith(['aa', 'b', 'cc', 'd'], both)).resolves.toEqual(['b', 'aa']);
});

test('bad input is named', async () => {
  expect(() => fold(0, undefined as never)).toThrow('fold: f must be a function, got undefined');
  expect(() => reduce(1 as never)).toThrow('reduce: f must be a function, got 1');
  expect(() => min((item: string) => item.length)).toThrow('min: compare must be a function of two elements');
  await expect(runWith([{}], max())).rejects.toThrow('max: an element must be a number, bigint, string or Date');
});
