import fc from 'fast-check';
import { callTree } from '../../../src/profile/report/stage-tree';
import { wideProfile } from './examples';

test('in any graph of calls, each caller has one row with its calls, and each stage has its figures in one row', () => {
  const place = fc.integer({ min: 0, max: 5 });
  const pairs = fc.uniqueArray(fc.tuple(place, place, fc.integer({ min: 1, max: 9 })), {
    selector: ([from, to]) => `${from} ${to}`,
  });
  const property = fc.property(pairs, fc.array(place, { minLength: 6, maxLength: 6 }), (given, topCalls) => {
    const edges = given.map(([from, to, calls]) => ({ from: `step${from}`, to: `step${to}`, calls }));
    const total = (parts: { calls: number }[]) => parts.reduce((sum, { calls }) => sum + calls, 0);
    const stages = wideProfile(6).stages.map((stage, at) => ({
      ...stage,
      calls: topCalls[at] + total(edges.filter(({ to }) => to === stage.name)),
    }));
    const rows = callTree({ stages, edges });
    const nested = rows.flatMap(({ parent, stage, calls }) =>
      parent ? [{ from: parent.stage.name, to: stage.name, calls }] : [],
    );
    expect(new Set(nested)).toEqual(new Set(edges));
    for (const stage of stages) {
      const own = rows.filter((row) => row.stage === stage);
      expect([total(own), own.filter(({ repeated }) => !repeated).length]).toEqual([stage.calls, 1]);
    }
  });
  fc.assert(property, { seed: 11, numRuns: 300 });
});
