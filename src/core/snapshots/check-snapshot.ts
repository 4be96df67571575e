import { checkValue, type Part, type Rule } from '../../validation/check-options.js';
import {
  anArrayOf,
  aNewName,
  anObjectWith,
  each,
  type Fields,
  fieldsOf,
  holds,
  optional,
  refuseLaterVersion,
  VERSION_1,
} from '../../validation/shape-rules.js';
import { A_FIGURE, A_TOTAL } from '../../validation/value-rules.js';
import type { LatencyFigures } from '../meters/report.js';
import { BUCKET_COUNT, Histogram } from '../statistics/histogram.js';
import type { HistogramBucket, RunPeriod, Snapshot, ThroughputTotals } from './snapshot.js';

const A_PERIOD: Rule = {
  expected: '[startEpochMs, lengthMs, busyMs], with busyMs from 0 to lengthMs',
  accepts(value) {
    if (!Array.isArray(value) || value.length !== 3 || !Array.from(value).every(Number.isFinite)) return false;
    const [, lengthMs, busyMs] = value as RunPeriod;
    return busyMs >= 0 && busyMs <= lengthMs;
  },
};

const A_BUCKET: Rule = {
  expected: `[index, count], with an index below ${String(BUCKET_COUNT)}`,
  accepts: (value) =>
    Array.isArray(value) &&
    value.length === 2 &&
    A_TOTAL.accepts(value[0]) &&
    A_TOTAL.accepts(value[1]) &&
    value[0] < BUCKET_COUNT,
};

const THROUGHPUT = anObjectWith({
  ...each(A_TOTAL, 'received', 'processed', 'failed', 'inFlight'),
  elapsedMs: A_FIGURE,
});

const MOVING_RATES = anObjectWith(each(A_FIGURE, 'm1', 'm5', 'm15'));

const LATENCY = anObjectWith({ count: A_TOTAL, sumMs: A_FIGURE }, (latency) =>
  latency.count === 0 ? [] : fieldsOf(latency, each(A_FIGURE, 'minMs', 'maxMs')),
);

const RECENT = anObjectWith(
  { ...each(A_TOTAL, 'processed', 'failed'), ...each(A_FIGURE, 'elapsedMs', 'ratePerSecond') },
  latencyParts,
);

/**
 * Throws an error that names the first thing wrong with a snapshot.
 *
 * @param subject where the snapshot was given, and its name there: `mergeSnapshots: snapshots[2]`.
 */
export function checkSnapshot(snapshot: unknown, subject: string): asserts snapshot is Snapshot {
  refuseLaterVersion(subject, snapshot);
  const stage = anObjectWith({ name: aNewName(new Set()), recent: optional(RECENT) }, function* (fields) {
    yield* throughputParts(fields);
    yield* latencyParts(fields);
  });
  const rule = anObjectWith({ version: VERSION_1, stages: anArrayOf(stage) });
  const expected = typeof snapshot === 'string' ? 'an object, not a string: parse the JSON first' : rule.expected;
  const [where = subject, name = 'snapshot'] = subject.split(': ');
  checkValue(where, name, snapshot, { ...rule, expected });
}

function* throughputParts(stage: Fields): Iterable<Part> {
  if (stage.throughput === undefined) return;
  yield ['.throughput', stage.throughput, THROUGHPUT];
  const { received, processed, failed, inFlight, elapsedMs } = stage.throughput as ThroughputTotals;
  const addsUp = received === processed + failed + inFlight;
  yield ['.throughput.received', received, holds(addsUp, 'processed + failed + inFlight')];
  yield* fieldsOf(stage, { movingRates: MOVING_RATES, spans: anArrayOf(A_PERIOD) });
  const explainsTime = (stage.spans as RunPeriod[]).length > 0 || elapsedMs === 0;
  yield ['.spans', stage.spans, holds(explainsTime, 'a list of the times at which the stage ran')];
}

/** The checks of `latency` and `histogram`, which come together, in a stage and in its recent figures. */
function* latencyParts(figures: Fields): Iterable<Part> {
  if (figures.latency === undefined) return;
  yield* fieldsOf(figures, { latency: LATENCY, histogram: anArrayOf(A_BUCKET) });
  const { count, minMs, maxMs } = figures.latency as Required<LatencyFigures>;
  const buckets = figures.histogram as HistogramBucket[];
  const total = buckets.reduce((sum, [, calls]) => sum + calls, 0);
  yield ['.latency.count', count, holds(count === total, "the histogram's total")];
  const inRange = count === 0 || (minMs <= maxMs && Histogram.liesBetween(buckets, minMs, maxMs));
  yield ['.histogram', buckets, holds(inRange, 'between minMs and maxMs')];
}
