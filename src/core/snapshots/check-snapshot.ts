import { BUCKET_COUNT, Histogram } from '../statistics/histogram.js';
import type { HistogramBucket, Snapshot } from './snapshot.js';

type Fields = Record<string, unknown>;

/** Throws an error that names the first thing wrong with a snapshot, by its path from `path`. */
export function checkSnapshot(snapshot: unknown, path: string): asserts snapshot is Snapshot {
  const { version, stages } = fields(snapshot, path);
  if (typeof version === 'number' && version > 1) {
    throw new RangeError(
      `${path} has version ${String(version)}, and this sinkmeter reads up to version 1. Upgrade sinkmeter to read it`,
    );
  }
  demand(version === 1, `${path}.version`, '1');
  const names = new Set<unknown>();
  list(stages, `${path}.stages`).forEach((value, index) => {
    const at = `${path}.stages[${String(index)}]`;
    const stage = fields(value, at);
    demand(typeof stage.name === 'string' && !names.has(stage.name), `${at}.name`, 'a string that no other stage has');
    names.add(stage.name);
    if (stage.throughput !== undefined) checkThroughput(stage, at);
    if (stage.latency !== undefined) checkLatency(stage, at);
  });
}

function checkThroughput(stage: Fields, at: string): void {
  const counts = ['received', 'processed', 'failed', 'inFlight'] as const;
  const { received, processed, failed, inFlight } = numbers(stage.throughput, counts, `${at}.throughput`, true);
  demand(received === processed + failed + inFlight, `${at}.throughput.received`, 'processed + failed + inFlight');
  const { elapsedMs } = numbers(stage.throughput, ['elapsedMs'], `${at}.throughput`);
  numbers(stage.movingRates, ['m1', 'm5', 'm15'], `${at}.movingRates`);
  const spans = list(stage.spans, `${at}.spans`);
  demand(spans.length > 0 || elapsedMs === 0, `${at}.spans`, 'a list of the times at which the stage ran');
  spans.forEach((span, index) => {
    const valid = isTuple(span, 3) && span[2]! >= 0 && span[2]! <= span[1]!;
    demand(valid, `${at}.spans[${String(index)}]`, '[startEpochMs, lengthMs, busyMs], with busyMs from 0 to lengthMs');
  });
}

function checkLatency(stage: Fields, at: string): void {
  const { count } = numbers(stage.latency, ['count'], `${at}.latency`, true);
  numbers(stage.latency, ['sumMs'], `${at}.latency`);
  const buckets = list(stage.histogram, `${at}.histogram`).map((bucket, index) => {
    const valid = isTuple(bucket, 2) && bucket.every(isCount) && bucket[0]! < BUCKET_COUNT;
    demand(valid, `${at}.histogram[${String(index)}]`, `[index, count], with an index below ${String(BUCKET_COUNT)}`);
    return bucket as HistogramBucket;
  });
  demand(buckets.reduce((sum, bucket) => sum + bucket[1], 0) === count, `${at}.latency.count`, "the histogram's total");
  if (count === 0) return;
  const { minMs, maxMs } = numbers(stage.latency, ['minMs', 'maxMs'], `${at}.latency`);
  demand(minMs <= maxMs && Histogram.spans(buckets, minMs, maxMs), `${at}.histogram`, 'between minMs and maxMs');
}

function numbers<Key extends string>(
  value: unknown,
  keys: readonly Key[],
  at: string,
  whole = false,
): Record<Key, number> {
  const object = fields(value, at);
  for (const key of keys) {
    const valid = whole ? isCount(object[key]) : Number.isFinite(object[key]) && (object[key] as number) >= 0;
    demand(valid, `${at}.${key}`, `a ${whole ? 'whole ' : ''}number of 0 or more`);
  }
  return object as Record<Key, number>;
}

function isCount(value: unknown): boolean {
  return Number.isInteger(value) && (value as number) >= 0;
}

function isTuple(value: unknown, length: number): value is number[] {
  return Array.isArray(value) && value.length === length && value.every(Number.isFinite);
}

function fields(value: unknown, at: string): Fields {
  const expected = typeof value === 'string' ? 'an object, not a string: parse the JSON first' : 'an object';
  demand(typeof value === 'object' && value !== null && !Array.isArray(value), at, expected);
  return value as Fields;
}

function list(value: unknown, at: string): unknown[] {
  demand(Array.isArray(value), at, 'an array');
  return Array.from(value as unknown[]);
}

function demand(valid: boolean, at: string, expected: string): void {
  if (!valid) throw new TypeError(`${at} must be ${expected}`);
}
