import fc from 'fast-check';
import * as s from 'sinkmeter/sinks';
import { settled } from '../../support/rig';

const { runWith } = s;

test('the collecting sinks agree with the methods of an array', async () => {
  const elements = fc.array(fc.constantFrom(undefined, null, 0, 'a', NaN), { minLength: 1, maxLength: 30 });
  const property = fc.asyncProperty(elements, fc.nat(35), async (items, n) => {
    const all = s.broadcast(s.toArray(), s.first(), s.firstOrUndefined(), s.last(), s.lastOrUndefined(), s.takeLast(n));
    const tail = n === 0 ? [] : items.slice(-n);
    expect(await runWith(items, all)).toEqual([items, items[0], items[0], items.at(-1), items.at(-1), tail]);
  });
  await fc.assert(property, { seed: 1 });
});

test.each(['first', 'last', 'reduce', 'min', 'max'] as const)('%s rejects on an empty source', async (name) => {
  const error = await runWith(
    [],
    s[name]((_a, _b) => 0),
  ).catch((thrown) => thrown);
  expect(error).toBeInstanceOf(s.EmptyStreamError);
  expect(String(error)).toBe(`EmptyStreamError: ${name}: the source has no elements`);
  expect(new Error()).not.toBeInstanceOf(s.EmptyStreamError);
});

test('the others have a result for an empty source', async () => {
  const all = s.broadcast(s.toArray(), s.firstOrUndefined(), s.lastOrUndefined(), s.takeLast(1), s.fold(7, Math.max));
  await expect(runWith([], all)).resolves.toEqual([[], undefined, undefined, [], 7]);
});

test('collect fills the very array, Set or Map that it is given', async () => {
  const set = new Set([0]);
  await expect(runWith([1, 1], s.collect(set))).resolves.toBe(set);
  expect([...set]).toEqual([0, 1]);
  await expect(runWith([[1]], s.collect([[0]]))).resolves.toEqual([[0], [1]]);
  await expect(runWith([['a', 1] as const], s.collect(new Map()))).resolves.toEqual(new Map([['a', 1]]));
});

test('collect fills anything by a function, which may be async', async () => {
  const sink = s.collect({ text: '' }, (box, item: string) => settled().then(() => (box.text += item)));
  await expect(runWith('ab', sink)).resolves.toEqual({ text: 'ab' });
});

test('bad input is named', async () => {
  expect(() => s.takeLast(-1)).toThrow('takeLast: n must be a whole number of 0 or more, got -1');
  expect(() => s.collect({} as never)).toThrow('collect: the container must be an object with push, add or set');
  expect(() => s.collect([], 1 as never)).toThrow('collect: add must be a function, got 1');
  await expect(runWith(['ab'] as never[], s.collect(new Map()))).rejects.toThrow(
    'must be a [key, value] pair, got "ab"',
  );
});
