import { instrument } from 'sinkmeter';
import { createRig } from '../../support/rig';

/* eslint-disable @typescript-eslint/no-unused-vars -- only the names of the parameters matter here */
const named = (sql: string, callback: unknown) => undefined;
const unnamed = (...args: unknown[]) => ({});
const errorFirst = (error: unknown, rows: unknown) => undefined;
const listener = (row: unknown) => undefined;

function warningsOf(method: (...args: never[]) => unknown, last: unknown, options: object = {}) {
  const { registry, warnings } = createRig();
  const measured = instrument(method as (...args: unknown[]) => unknown, { registry, name: 's', ...options });
  for (let call = 0; call < 3; call++) measured('select', last);
  return warnings;
}

test.each([
  ['its parameter is named so', named, listener],
  ['it is given a function that takes an error first', unnamed, errorFirst],
])('a method that was not told of its callback is warned of once where %s', (_why, method, last) => {
  expect(warningsOf(method, last)).toEqual([
    expect.stringMatching(/^\[s\] The method seems to take a callback.*callback: true/),
  ]);
});

test.each([
  ['it is given another kind of function', unnamed, listener, {}],
  ['it is given no function', named, 1, {}],
  ['it returns a promise', (sql: string, callback: unknown) => Promise.resolve(), errorFirst, {}],
  ['callback is false', named, errorFirst, { callback: false }],
  ['callback is true', named, errorFirst, { callback: true }],
])('there is no warning where %s', (_why, method, last, options) => {
  expect(warningsOf(method, last, options)).toEqual([]);
});
