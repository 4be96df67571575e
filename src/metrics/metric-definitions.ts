/** The name of the meter, which exporters show as the instrumentation scope. */
export const SCOPE = 'sinkmeter';

/** The name, description and unit of each metric. Names are kept for good. */
export const METRICS = {
  received: { name: 'items.received', description: 'Items that entered a stage', unit: '{item}' },
  processed: { name: 'items.processed', description: 'Items that a stage finished', unit: '{item}' },
  failed: { name: 'items.failed', description: 'Items that failed in a stage', unit: '{item}' },
  inFlight: { name: 'items.in_flight', description: 'Items that a stage is working on', unit: '{item}' },
  rate: { name: 'items.processing_rate', description: "Items processed for each of the stage's time units", unit: '' },
  duration: { name: 'items.duration', description: 'How long the calls to a stage took', unit: 's' },
} as const;

/** The values of the SDK's `DataPointType`, which this package does not import. */
export const POINT_TYPES = { histogram: 0, exponentialHistogram: 1 } as const;

/** The arguments with which a meter creates the instrument of a metric. */
export function instrumentArguments(
  metric: keyof typeof METRICS,
): [name: string, options: { description: string; unit: string }] {
  const { name, ...options } = METRICS[metric];
  return [name, options];
}

/** Boundaries in seconds. The SDK's own suit milliseconds, and would put nearly every call in the first bucket. */
export const DEFAULT_BUCKETS: readonly number[] = [
  0.00001, 0.000025, 0.00005, 0.0001, 0.00025, 0.0005, 0.001, 0.0025, 0.005, 0.01, 0.025, 0.05, 0.1, 0.25, 0.5, 1, 2.5,
  5, 10, 30, 60,
];
