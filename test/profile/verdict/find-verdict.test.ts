import type { AccountFigures, Figures, PathPart, StageFigures } from '../../../src/profile/verdict/figures';
import { findVerdict } from '../../../src/profile/verdict/find-verdict';

/** A stage in a run of 1,000 ms. Its calls take `meanMs` each, of which `threadMs` in all is computing. */
interface Row {
  calls: number;
  meanMs: number;
  fastestMs?: number;
  atOnce?: number;
  threadMs?: number;
  crowding?: StageFigures['crowding'];
  /** Its time on the critical path, and how much of that it would save if free. */
  path?: { waitingMs?: number; computingMs?: number; freeMs?: number };
  /** By other stage: the gaps before its ends, and its delays that ended just after one of that stage's calls. */
  pairs?: Record<string, [gapsMs: number, delayMs: number]>;
}

const IDLE: AccountFigures = {
  ...{ threadMs: 0, waitMs: 0, waits: 0, backToBackWaits: 0, firstBurst: 0, sameTimers: 0 },
  ...{ isWaitedFor: true, callsBack: false, keepsPace: false },
};

function partOf({ waitingMs = 0, computingMs = 0, freeMs = waitingMs + computingMs }: Row['path'] = {}): PathPart {
  return { waitingMs, computingMs, halvedMs: freeMs / 2, freeMs };
}

function stageOf([name, row]: [string, Row]): StageFigures {
  const { calls, meanMs, fastestMs = meanMs, atOnce = 1, threadMs = 0, pairs = {} } = row;
  const selfMs = Math.min(1000, (calls * meanMs) / Math.max(1, atOnce - 1));
  return {
    ...{ name, calls, endedCalls: calls, callsInProgress: 0, peakCalls: atOnce, isLazy: false, callers: [] },
    ...{ activeMs: selfMs, selfMs, summedOwnMs: calls * meanMs, fastestOwnMs: fastestMs },
    crowding: row.crowding,
    pairs: Object.entries(pairs).map(([other, [gapsMs, delayMs]]) => ({ other, ends: calls, gapsMs, delayMs })),
    loop: { ...IDLE, threadMs, waitMs: calls * meanMs - threadMs, waits: calls },
  };
}

function figuresOf(rows: Record<string, Row>, { runWasFed = false } = {}): Figures {
  const parts = Object.values(rows).map(({ path }) => partOf(path));
  const outsideMs = parts.reduce((left, { waitingMs, computingMs }) => left - waitingMs - computingMs, 1000);
  const outside = { outsideComputingMs: 0, outsideWaitingMs: outsideMs, gcMs: 0 };
  const run = {
    criticalPath: { of: 'run', totalMs: 1000, ...outside },
    stages: parts,
    outside: partOf({ waitingMs: outsideMs }),
  } as const;
  const none = { arrivals: 0, source: 'loop', otherMs: 1000, path: run } as const;
  const stages = Object.entries(rows).map(stageOf);
  const threadMs = stages.reduce((sum, { loop }) => sum + loop!.threadMs, 0);
  const ending = { intervalGoesOn: false, readByBystander: false, endedWithWork: true, runHasFinished: true };
  const loop = { threadMs, gcMs: 0, outside: IDLE, run, runWasFed, requests: none, ticks: none, ...ending };
  return { wallMs: 1000, measuredMs: 1000, stages, loop };
}

const QUEUEING: Row = { calls: 60, meanMs: 80, fastestMs: 1, atOnce: 6, path: { waitingMs: 850 } };

test('names the stage that both witnesses name', () => {
  const figures = figuresOf({
    load: { calls: 100, meanMs: 2, path: { waitingMs: 200 } },
    save: { calls: 100, meanMs: 8, path: { waitingMs: 800 } },
  });
  expect(findVerdict(figures)).toEqual({
    bottleneck: 'save',
    verdict: {
      kind: 'stage',
      cause: 'waiting',
      gain: { of: 'run', ifHalved: 0.4, ifFree: 0.8 },
      next: 'load',
      text:
        'save is the bottleneck. It waits for 80% of the run, so make fewer calls, overlap them, or speed up what it ' +
        'waits for. Making it twice as fast would shorten the run by about 40%. If it took no time at all, ' +
        'it would save about 80%, and load would then be the bottleneck.',
    },
  });
});

test('goes by the measured thread time where the path says that a full thread was waiting', () => {
  const { bottleneck, verdict } = findVerdict(
    figuresOf({
      parse: { calls: 100, meanMs: 9, threadMs: 900, path: { computingMs: 30 } },
      sign: { calls: 100, meanMs: 9.7, fastestMs: 1, path: { waitingMs: 970 } },
    }),
  );
  expect([bottleneck, verdict.cause, verdict.gain]).toEqual([
    'parse',
    'computing',
    { of: 'run', ifHalved: 0.45, ifFree: 0.9 },
  ]);
  expect(verdict.text).toContain('holds the thread for 90% of the run');
});

test('names the stage that is always busy and never queues, in place of the one that queues behind it', () => {
  const { bottleneck, verdict } = findVerdict(
    figuresOf({
      lock: { ...QUEUEING, pairs: { charge: [100, 4500] } },
      charge: { calls: 60, meanMs: 15, path: { waitingMs: 150 }, pairs: { lock: [900, 0] } },
    }),
  );
  expect([bottleneck, verdict.gain]).toEqual(['charge', { of: 'run', ifHalved: 0.45, ifFree: 0.9 }]);
  expect(verdict.text).toContain('Calls of lock spend most of their time queueing behind it.');
});

test.each([
  ['passes over a busy stage off the path, if the other ends after it no more often than by chance', 1500, 'query'],
  ['names a busy stage off the path, if the other nearly always ends just after it', 4500, 'sweep'],
])('%s', (_title, delayMs, bottleneck) => {
  const figures = figuresOf({
    query: { ...QUEUEING, pairs: { sweep: [200, delayMs] } },
    sweep: { calls: 60, meanMs: 15, pairs: { query: [800, 0] } },
  });
  expect(findVerdict(figures).bottleneck).toBe(bottleneck);
});

test('gives both candidates, and a way to tell them apart, where the witnesses disagree and neither is sure', () => {
  const figures = figuresOf({
    search: { ...QUEUEING, pairs: { write: [330, 1500] } },
    write: { calls: 60, meanMs: 11, path: { waitingMs: 150 }, pairs: { search: [600, 0] } },
  });
  expect(findVerdict(figures)).toEqual({
    verdict: {
      kind: 'even',
      candidates: ['search', 'write'],
      text:
        'No stage is named, because it is either search or write. Most calls of search take far longer than its ' +
        'fastest, and write is in use 66% of the time. Run one job at a time: if search is then quick, it was ' +
        'queueing behind write.',
    },
  });
});

test('gives both candidates where the path names one stage, and a busier one has a queue of its own', () => {
  const crowding = { slope: 0.8, standardError: 0.05 };
  const figures = figuresOf({
    download: { calls: 100, meanMs: 30, atOnce: 10, path: { waitingMs: 800 } },
    convert: { calls: 100, meanMs: 12, fastestMs: 5, atOnce: 3, crowding, path: { waitingMs: 200 } },
  });
  expect(findVerdict(figures).verdict).toMatchObject({ kind: 'even', candidates: ['download', 'convert'] });
});

test('gives both candidates where even the fastest call of one may have queued behind the other', () => {
  const figures = figuresOf({
    load: { calls: 400, meanMs: 21, fastestMs: 20, atOnce: 10, path: { waitingMs: 900 }, pairs: { rank: [60, 0] } },
    rank: { calls: 40, meanMs: 15, pairs: { load: [600, 0] } },
  });
  expect(findVerdict(figures).verdict).toMatchObject({ kind: 'even', candidates: ['load', 'rank'] });
});

test('gives the headroom of a program that keeps up with its feed, and no gain', () => {
  const rows = { store: { calls: 50, meanMs: 8, path: { waitingMs: 400, freeMs: 8 } } };
  expect(findVerdict(figuresOf(rows, { runWasFed: true }))).toEqual({
    verdict: {
      kind: 'outside',
      headroom: 2.5,
      text:
        'No stage would shorten the run. Its work comes at a pace that is set elsewhere, and the program keeps up. ' +
        'The busiest stage, store, is in use 40% of the time, so it has room for about 2.5 times its present work.',
    },
  });
});

test('gives the same verdict for the JSON of the figures, and leaves them as they were', () => {
  const figures = figuresOf({ lock: QUEUEING, charge: { calls: 60, meanMs: 15, path: { waitingMs: 150 } } });
  const json = JSON.stringify(figures);
  expect(findVerdict(JSON.parse(json))).toEqual(findVerdict(figures));
  expect(JSON.stringify(figures)).toBe(json);
});
