import type { Attributes } from '@opentelemetry/api';
import { shared } from '../platform/shared-state.js';
import { seriesKey } from './attribute-names.js';
import { addHistograms, type HistogramValue } from './histogram-value.js';
import { POINT_TYPES, SCOPE } from './metric-definitions.js';

declare module '../platform/shared-state.js' {
  interface SharedState {
    producedMetrics?: WeakMap<object, object>;
  }
}

/** What a reader has collected, as far as merging looks at it. */
export interface Collection {
  resourceMetrics: { scopeMetrics: ScopeMetrics[] };
}

interface ScopeMetrics {
  scope: { name: string; version?: string };
  metrics: Metric[];
}

interface Metric {
  descriptor: { name: string };
  aggregationTemporality: number;
  dataPointType: number;
  dataPoints: Point[];
}

interface Point {
  attributes: Attributes;
  value: number | HistogramValue;
}

const producedFor = (shared.producedMetrics ??= new WeakMap());

/** Notes whose durations a producer's metric holds, so that a second producer of them adds nothing. */
export function markProduced(metric: object, durations: object): void {
  producedFor.set(metric, durations);
}

/**
 * Leaves one metric of each name in sinkmeter's scope, and one data point for each series. Custom buckets and producers
 * each give an `items.duration` of their own, which the Prometheus exporter would declare twice. Of two data points
 * for one series, Prometheus would drop the second. The metrics of other scopes stay as they are.
 */
export function mergeCollection(collection: Collection, warn: (text: string) => void): Collection {
  const groups = new Map<string, [Metric, ...Metric[]]>();
  const producers = new Set<object>();
  const others: ScopeMetrics[] = [];
  let ownScope: ScopeMetrics['scope'] | undefined;
  for (const each of collection.resourceMetrics.scopeMetrics) {
    if (each.scope.name !== SCOPE || each.metrics.some(isExponential)) {
      others.push(each);
      continue;
    }
    // Only the meters for custom buckets have a version.
    if (!each.scope.version) ownScope ??= each.scope;
    for (const metric of each.metrics) {
      const producer = producedFor.get(metric) ?? metric;
      if (producers.has(producer)) continue;
      producers.add(producer);
      const key = [metric.descriptor.name, metric.dataPointType, metric.aggregationTemporality].join();
      const group = groups.get(key);
      if (group) group.push(metric);
      else groups.set(key, [metric]);
    }
  }
  if (groups.size === 0) return collection;
  const metrics = [...groups.values()].map((group) => ({ ...group[0], dataPoints: mergePoints(group, warn) }));
  const scopeMetrics = [...others, { scope: ownScope ?? { name: SCOPE }, metrics }];
  return { ...collection, resourceMetrics: { ...collection.resourceMetrics, scopeMetrics } };
}

/** A view can ask for these. They are not added up here, and the Prometheus exporter does not write them. */
function isExponential(metric: Metric): boolean {
  return metric.dataPointType === POINT_TYPES.exponentialHistogram;
}

function mergePoints(metrics: readonly Metric[], warn: (text: string) => void): Point[] {
  const points = new Map<string, Point>();
  for (const point of metrics.flatMap(({ dataPoints }) => dataPoints)) {
    const key = seriesKey(point.attributes);
    const first = points.get(key);
    points.set(key, first ? { ...first, value: addValues(first.value, point.value, warn) } : point);
  }
  return [...points.values()];
}

function addValues(first: Point['value'], second: Point['value'], warn: (text: string) => void): Point['value'] {
  if (typeof first === 'number' || typeof second === 'number') return Number(first) + Number(second);
  if (first.buckets.boundaries.join() !== second.buckets.boundaries.join()) {
    warn(
      'Durations with different buckets are exported as one series, which keeps only the boundaries that they share',
    );
  }
  return addHistograms(first, second);
}
