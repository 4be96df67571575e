import { checkValue, type Rule } from '../validation/check-options.js';
import {
  anArrayOf,
  aNewName,
  anObjectWith,
  each,
  fieldsOf,
  optional,
  refuseLaterVersion,
  VERSION_1,
} from '../validation/shape-rules.js';
import { A_BOOLEAN, A_COUNT, A_FIGURE, A_STRING, oneOf } from '../validation/value-rules.js';
import type { Profile } from './profile.js';

/** A figure that profiles from earlier releases lack. */
const AN_ADDED_FIGURE = optional(A_FIGURE);

const A_SLOT: Rule = {
  expected: 'a finite number above 0',
  accepts: (value) => A_FIGURE.accepts(value) && value !== 0,
};

const A_SHARE: Rule = {
  expected: 'a number from 0 to 1',
  accepts: (value) => A_FIGURE.accepts(value) && (value as number) <= 1,
};

const A_BUCKET: Rule = {
  expected: '[ms, count], both 0 or more',
  accepts: (value) =>
    Array.isArray(value) && value.length === 2 && A_FIGURE.accepts(value[0]) && A_FIGURE.accepts(value[1]),
};

const RUN_OR_CALL = oneOf('run', 'call');

const STAGE_FIGURES = {
  ...each(A_FIGURE, 'calls', 'selfMs', 'totalMs', 'items', 'failed', 'ratePerSecond'),
  ...each(AN_ADDED_FIGURE, 'threadMs', 'criticalMs', 'criticalComputingMs', 'criticalWaitingMs'),
  ...each(AN_ADDED_FIGURE, 'peakCalls', 'meanCalls'),
  itemsName: A_STRING,
  latency: anObjectWith({ count: A_FIGURE }, (latency) =>
    latency.count === 0 ? [] : fieldsOf(latency, each(A_FIGURE, 'p50Ms', 'p99Ms', 'maxMs')),
  ),
  histogram: anArrayOf(A_BUCKET),
  timeline: anArrayOf(A_FIGURE),
  stream: optional(anObjectWith(each(A_FIGURE, 'starvedMs', 'busyMs', 'heldBackMs'))),
};

const CRITICAL_PATH = anObjectWith({
  of: RUN_OR_CALL,
  ...each(A_FIGURE, 'totalMs', 'outsideComputingMs', 'outsideWaitingMs', 'gcMs'),
});

const HOTSPOT = anObjectWith({
  ...each(A_STRING, 'function', 'file'),
  ...each(A_FIGURE, 'line', 'computingMs', 'waitingMs', 'waits'),
  ...each(optional(A_STRING), 'stage', 'library'),
  lastLine: optional(A_FIGURE),
  oneAtATime: optional(A_BOOLEAN),
});

const OTHER_PROFILE = anObjectWith({ kind: oneOf('process', 'worker'), name: A_STRING, count: A_COUNT }, (other) =>
  fieldsOf(other, { profile: aProfile() }),
);

/** Throws an error that starts with `where` and names the first thing wrong with a profile. Unknown fields pass. */
export function checkProfile(where: string, value: unknown): asserts value is Profile {
  refuseLaterVersion(`${where}: the profile`, value);
  const expected = 'the object that stop() gives, or its JSON after JSON.parse';
  checkValue(where, 'profile', value, { ...aProfile(), expected });
}

/** A rule for one profile. It learns the stages' names, which the fields after `stages` refer to. */
function aProfile(): Rule {
  const names = new Set<unknown>();
  const aStage: Rule = { expected: 'the name of one of the stages', accepts: (name) => names.has(name) };
  const ends = each(aStage, 'from', 'to');
  return anObjectWith({
    version: VERSION_1,
    ...each(A_FIGURE, 'wallMs', 'measuredMs'),
    ...each(AN_ADDED_FIGURE, 'threadMs', 'gcMs', 'commandMs'),
    criticalPath: optional(CRITICAL_PATH),
    slotMs: A_SLOT,
    stages: anArrayOf(anObjectWith({ name: aNewName(names), ...STAGE_FIGURES })),
    edges: anArrayOf(anObjectWith({ ...ends, calls: A_FIGURE, ...each(AN_ADDED_FIGURE, 'ended', 'failed', 'sumMs') })),
    links: anArrayOf(anObjectWith(ends)),
    bottleneck: optional(aStage),
    verdict: anObjectWith({
      kind: oneOf('stage', 'segment', 'outside', 'even', 'empty'),
      text: A_STRING,
      ...each(optional(aStage), 'after', 'before'),
      cause: optional(oneOf('computing', 'waiting', 'concurrency')),
      gain: optional(anObjectWith({ of: RUN_OR_CALL, ...each(A_SHARE, 'ifHalved', 'ifFree') })),
      next: optional(A_STRING),
      headroom: AN_ADDED_FIGURE,
      candidates: optional(anArrayOf(A_STRING)),
    }),
    hotspots: optional(anArrayOf(HOTSPOT)),
    sampling: optional(anObjectWith(each(A_FIGURE, 'samples', 'totalMs', 'noLineComputingMs', 'noLineWaitingMs'))),
    others: optional(anArrayOf(OTHER_PROFILE)),
    notes: optional(anArrayOf(A_STRING)),
  });
}
