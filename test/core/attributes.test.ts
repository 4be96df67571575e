import fc from 'fast-check';
import { instrument } from 'sinkmeter';
import { tableOf } from '../../src/registry/tracker-registry';
import { createRig } from '../support/rig';

function countsBySet(answers: unknown[], options: object = {}) {
  const { registry, warnings } = createRig();
  const send = instrument((_answer: unknown) => {}, {
    registry,
    name: 's',
    attributes: (answer) => answer as never,
    ...options,
  });
  for (const answer of answers) send(answer);
  const used = tableOf(registry)
    .get('s')!
    .readSeries()
    .filter(({ processed }) => processed > 0);
  return {
    warnings,
    counts: Object.fromEntries(used.map((each) => [JSON.stringify(each.attributes), each.processed])),
  };
}

test('each call goes to the set that has its values, in whatever order its keys come', () => {
  const entry = fc.tuple(fc.constantFrom('a', 'b', 'c'), fc.constantFrom('x', 1, '1', true, undefined, null));
  const answer = fc.array(entry, { maxLength: 3 }).map((entries) => Object.fromEntries(entries));
  const property = fc.property(fc.array(answer, { minLength: 1, maxLength: 300, size: 'max' }), (answers) => {
    const expected: Record<string, number> = {};
    for (const each of answers) {
      const key = JSON.stringify(
        Object.fromEntries(
          Object.entries(each)
            .filter(([, value]) => value != null)
            .sort(),
        ),
      );
      expected[key] = (expected[key] ?? 0) + 1;
    }
    expect(countsBySet(answers)).toEqual({ counts: expected, warnings: [] });
  });
  fc.assert(property, { seed: 9, numRuns: 30 });
});

test('an object that is changed between calls is read anew', () => {
  const reused = { n: 0 };
  const attributes = (n: number) => Object.assign(reused, { n });
  expect(countsBySet([1, 2, 1], { attributes }).counts).toEqual({ '{"n":1}': 2, '{"n":2}': 1 });
});

test('a promise is a fault even after an empty object', () => {
  expect(countsBySet([{}, Promise.resolve({})]).warnings).toEqual([expect.stringContaining('not a promise')]);
});

test('endless values all reach the overflow set', () => {
  const { counts } = countsBySet(
    Array.from({ length: 100 }, (_, id) => ({ id })),
    { maxAttributeSets: 2 },
  );
  expect(counts).toEqual({ '{"id":0}': 1, '{"id":1}': 1, '{"otel.metric.overflow":true}': 98 });
});
