import fc from 'fast-check';
import { leastPValue, passHolm, rankTest } from '../../src/cli/compare/rank-test';

/** The p-value by its definition: every split is tried, and pairs are counted in place of ranks. */
function byEverySplit(first: number[], second: number[]): number {
  const distance = (a: number[], b: number[]) =>
    Math.abs(a.reduce((sum, x) => sum + b.reduce((wins, y) => wins + Math.sign(x - y), 0), 0));
  const all = [...first, ...second];
  const distances = Array.from({ length: 2 ** all.length }, (_, mask) =>
    [1, 0].map((bit) => all.filter((_value, index) => ((mask >> index) & 1) === bit)),
  )
    .filter(([a]) => a.length === first.length)
    .map(([a, b]) => distance(a, b));
  return distances.filter((each) => each >= distance(first, second)).length / distances.length;
}

const from = (start: number, length: number) => Array.from({ length }, (_, index) => start + index);

test('the p-value is that of trying every split, with ties too', () => {
  const group = fc.array(fc.integer({ min: 0, max: 6 }), { minLength: 1, maxLength: 5 });
  fc.assert(
    fc.property(group, group, (a, b) => expect(rankTest(a, b)).toBeCloseTo(byEverySplit(a, b), 12)),
    { seed: 1, numRuns: 100 },
  );
});

test('groups that do not overlap get the least p-value', () => {
  expect(rankTest(from(0, 10), from(10, 10))).toBeCloseTo(2 / 184_756, 12);
  expect(leastPValue(10, 10)).toBeCloseTo(2 / 184_756, 12);
});

test('large groups get the normal approximation', () => {
  // U = 780 of 2,500, so z = (470 - 0.5) / sqrt(2500 * 101 / 12) = 3.2367.
  expect(rankTest(from(0, 50), from(10.5, 50))).toBeCloseTo(0.001209, 5);
});

test("Holm's correction stops at the first test that fails", () => {
  expect(passHolm([0.04, 0.01, 0.03, 0.005], 0.05)).toEqual([false, true, false, true]);
  expect(passHolm([0.05, 0.025], 0.05)).toEqual([true, true]);
});
