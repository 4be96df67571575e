import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { leastPValue, passHolm, rankTest } from '../../src/cli/compare/rank-test';

/** The p-value by its definition: every split is tried, and pairs are counted in place of ranks. */
function byEverySplit(first: number[], second: number[]): number {
  const lead = (a: number[], b: number[]) =>
    a.reduce((sum, x) => sum + b.reduce((wins, y) => wins + Math.sign(x - y), 0), 0);
  const all = [...first, ...second];
  const leads = Array.from({ length: 2 ** all.length }, (_, mask) =>
    [1, 0].map((bit) => all.filter((_value, index) => ((mask >> index) & 1) === bit)),
  )
    .filter(([a]) => a.length === first.length)
    .map(([a, b]) => lead(a, b));
  const tails = [1, -1].map((side) => leads.filter((each) => side * each >= side * lead(first, second)).length);
  return Math.min(1, (2 * Math.min(...tails)) / leads.length);
}

const from = (start: number, length: number) => Array.from({ length }, (_, index) => start + index);

test('the p-value is that of trying every split, with ties too', () => {
  const group = fc.array(fc.integer({ min: 0, max: 6 }), { minLength: 1, maxLength: 5 });
  fc.assert(
    fc.property(group, group, (a, b) => expect(rankTest(a, b)).toBeCloseTo(byEverySplit(a, b), 12)),
    { seed: 1, numRuns: 100 },
  );
});

const { cases } = JSON.parse(readFileSync(join(__dirname, 'fixtures/scipy-p-values.json'), 'utf8')) as {
  cases: { method: string; first: string; second: string; p: number }[];
};

test.each(
  cases.map(({ method, first, second, p }) => {
    const [a, b] = [first, second].map((group) => group.split(' ').map(Number));
    return [a.length, b.length, method, a, b, p] as const;
  }),
)("%d values against %d get the p-value of SciPy's %s method", (_m, _n, _method, first, second, p) => {
  expect(rankTest(first, second) / p).toBeCloseTo(1, 6);
});

test.each([
  [4, 5, 2 / 126],
  [10, 10, 2 / 184_756],
  [2, 1000, 2 / 501_501],
])('%d values that are all below %d others get the least p-value', (m, n, p) => {
  expect(leastPValue(m, n) / p).toBeCloseTo(1, 12);
  expect(rankTest(from(0, m), from(m, n))).toBe(leastPValue(m, n));
});

test("Holm's correction stops at the first test that fails", () => {
  expect(passHolm([0.04, 0.01, 0.03, 0.005], 0.05)).toEqual([false, true, false, true]);
  expect(passHolm([0.05, 0.025], 0.05)).toEqual([true, true]);
});
