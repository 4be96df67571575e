import fc from 'fast-check';
import { Occupancy } from '../../../src/profile/recording/occupancy';

const stretches = (late: fc.Arbitrary<boolean>) =>
  fc.array(fc.record({ from: fc.nat(40), length: fc.integer({ min: 1, max: 15 }), late }), { maxLength: 12 });

/** Plays stretches of time. A late one is made known only at its end. */
function play(all: { from: number; length: number; late: boolean }[]) {
  const occupancy = new Occupancy();
  const marks = new Map<object, number>();
  let exactMs = 0;
  for (let now = 0; now <= 60; now++) {
    for (const each of all.filter(({ from, length }) => from + length === now)) {
      if (each.late) occupancy.cover(each.from, marks.get(each)!, now);
      else occupancy.leave(now);
    }
    for (const each of all.filter(({ from }) => from === now)) {
      if (each.late) marks.set(each, occupancy.advance(now));
      else occupancy.enter(now);
    }
    if (all.some(({ from, length }) => from <= now && now < from + length)) exactMs++;
  }
  expect(occupancy.summedMs).toBe(all.reduce((sum, { length }) => sum + length, 0));
  return { coveredMs: occupancy.coveredMs, exactMs };
}

test('the covered time is the union of the stretches', () => {
  const property = fc.property(stretches(fc.constant(false)), (all) => {
    const { coveredMs, exactMs } = play(all);
    expect(coveredMs).toBe(exactMs);
  });
  fc.assert(property, { seed: 1 });
});

test('stretches that are made known late never make it too large', () => {
  const property = fc.property(stretches(fc.boolean()), (all) => {
    const { coveredMs, exactMs } = play(all);
    expect(coveredMs).toBeLessThanOrEqual(exactMs);
  });
  fc.assert(property, { seed: 2, numRuns: 500 });
});
