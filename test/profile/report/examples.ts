import type { Profile, ProfileStage } from 'sinkmeter/profile';

function stage(
  name: string,
  calls: number,
  ms: number,
  [computing, waiting]: number[],
  rest: Partial<ProfileStage> = {},
) {
  return {
    name,
    calls,
    selfMs: 900,
    totalMs: 900,
    threadMs: computing,
    criticalMs: computing + waiting,
    criticalComputingMs: computing,
    criticalWaitingMs: waiting,
    peakCalls: 1,
    meanCalls: 1,
    items: calls,
    itemsName: 'items',
    failed: 0,
    ratePerSecond: calls,
    latency: { count: calls, sumMs: calls * ms, p50Ms: ms, p99Ms: ms, maxMs: ms },
    histogram: [[ms, calls]],
    timeline: [calls],
    ...rest,
  } satisfies ProfileStage;
}

/** A second in which every stage is nearly always in progress, so that only the critical path tells them apart. */
export function poolProfile(): Profile {
  return {
    version: 1,
    wallMs: 1000,
    measuredMs: 950,
    threadMs: 400,
    gcMs: 20,
    criticalPath: { of: 'run', totalMs: 1000, outsideComputingMs: 30, outsideWaitingMs: 50, gcMs: 20 },
    bottleneck: 'Db.write',
    verdict: { kind: 'stage', text: 'Db.write is the bottleneck.', gain: { of: 'run', ifHalved: 0.35, ifFree: 0.6 } },
    slotMs: 1000,
    stages: [
      stage('Job.run', 400, 100, [10, 0], { peakCalls: 50, meanCalls: 44.4 }),
      stage('Api.fetch', 400, 20, [20, 80], { peakCalls: 50, meanCalls: 8.89 }),
      stage('Db.write', 400, 2, [200, 500], { items: 44_100_000, ratePerSecond: 44_100_000, itemsName: 'bytes' }),
      stage('Cache.get', 1205, 0.1, [90, 0]),
    ],
    edges: [
      { from: 'Job.run', to: 'Api.fetch', calls: 400 },
      { from: 'Job.run', to: 'Db.write', calls: 400 },
      { from: 'Api.fetch', to: 'Cache.get', calls: 400 },
      { from: 'Db.write', to: 'Cache.get', calls: 800 },
    ],
    links: [],
  };
}

/** The same stages in a service, whose critical path is that of all calls and so longer than the profile. */
export function serviceProfile(): Profile {
  const criticalPath = { of: 'call', totalMs: 2000, outsideComputingMs: 1080, outsideWaitingMs: 0, gcMs: 20 } as const;
  const verdict = { kind: 'even' as const, text: 'Either of two.', candidates: ['Db.write', 'Api.fetch'] };
  return { ...poolProfile(), criticalPath, bottleneck: undefined, verdict };
}

export function emptyProfile(): Profile {
  const verdict = { kind: 'empty', text: 'No stage did anything.' } as const;
  return { ...poolProfile(), bottleneck: undefined, verdict, stages: [], edges: [] };
}

/** So many stages, none of which calls another. Each has 1 ms more of the critical path than the one before. */
export function wideProfile(count: number): Profile {
  const stages = Array.from({ length: count }, (_, at) => stage(`step${at}`, 1, 1, [at + 1, 0]));
  return { ...emptyProfile(), verdict: { kind: 'even', text: 'None stands out.' }, stages };
}

export function withOthers(main: Profile): Profile {
  return {
    ...main,
    others: [
      { kind: 'worker', name: 'resize.js', count: 4, profile: serviceProfile() },
      { kind: 'process', name: '<b>\nchild.js', count: 1, profile: poolProfile() },
    ],
  };
}

/** A run with no stage, in which one line waits in turn and another computes. */
export function hotspotProfile(): Profile {
  const place = { file: 'import.ts', computingMs: 0, waitingMs: 0, waits: 0 };
  const waits = { computingMs: 30, waitingMs: 780, waits: 390, oneAtATime: true, library: 'pg' };
  return {
    ...emptyProfile(),
    hotspots: [
      { ...place, function: 'loadCustomer', line: 41, ...waits },
      { ...place, function: 'isNew', line: 17, computingMs: 120 },
      { ...place, function: 'log', line: 3, computingMs: 4 },
    ],
    sampling: { samples: 950, totalMs: 1000, noLineComputingMs: 66, noLineWaitingMs: 0 },
  };
}
