import { renderText } from 'sinkmeter/profile';
import { addUpProfiles } from '../../src/cli/run/add-up-profiles';
import { profileOf, stageOf } from './made-up-profile';

const worker = (items: number, msEach: number, bottleneck = 'resize') =>
  profileOf([stageOf(bottleneck, items, msEach, { criticalMs: items * msEach, peakCalls: 1 })], 1000 - items * msEach, {
    bottleneck,
    verdict: { kind: 'stage', text: `${bottleneck} of ${items}.` },
    criticalPath: { of: 'run', totalMs: 1000, outsideComputingMs: 0, outsideWaitingMs: 1000 - items * msEach, gcMs: 0 },
    edges: [{ from: bottleneck, to: bottleneck, calls: items }],
  });

test('counts, rates and durations are those of all workers, and shares are their mean', () => {
  const pool = addUpProfiles([
    { startedAt: 5000, profile: worker(90, 10) },
    { startedAt: 5000, profile: worker(10, 50) },
  ]);
  expect(pool).toMatchObject({
    wallMs: 1000,
    measuredMs: 700,
    criticalPath: { totalMs: 1000, outsideWaitingMs: 300 },
    edges: [{ calls: 100 }],
    stages: [
      {
        items: 100,
        ratePerSecond: 100,
        selfMs: 700,
        criticalMs: 700,
        latency: { count: 100, sumMs: 1400, meanMs: 14, minMs: 10, p50Ms: 10, p90Ms: 10, p99Ms: 50, maxMs: 50 },
      },
    ],
  });
  expect(renderText(pool)).toContain('All 2 came to the same verdict');
});

test('a worker that starts later lengthens the period, and its items fall later in the timeline', () => {
  const { wallMs, slotMs, stages } = addUpProfiles([
    { startedAt: 0, profile: worker(90, 10) },
    { startedAt: 3000, profile: worker(10, 50) },
  ]);
  const filled = stages[0].timeline.flatMap((count, slot) => (count > 0 ? [[slot, count]] : []));
  expect([wallMs, slotMs, stages[0].selfMs, filled.flat()]).toEqual([4000, 32, 1400, [15, 90, 109, 10]]);
});

test('workers that disagree get the verdict that covers most of their time, and say how many share it', () => {
  const profiles = [worker(80, 10, 'crop'), worker(50, 10), worker(60, 10)];
  const [first, ...rest] = profiles.map((profile) => ({ startedAt: 0, profile }));
  expect(addUpProfiles([first, ...rest])).toMatchObject({
    bottleneck: 'resize',
    verdict: {
      text: '2 of the 3 came to the same verdict. The figures in it are those of the busiest one. resize of 60.',
    },
  });
});
