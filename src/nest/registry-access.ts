import { outputsOf, registry, type RegistryOptions, TrackerRegistry } from '../registry/tracker-registry.js';
import type { Clock } from '../tracking/clock.js';
import { processWide } from '../tracking/process-wide.js';

/** The options that the default registry has now. */
export function optionsOf(): RegistryOptions {
  const { table, reporter, metrics } = outputsOf();
  return {
    logger: reporter.logger,
    clock: processWide('clocks', () => new WeakMap<object, Clock>()).get(table),
    metrics: metrics.labelAll ? 'all' : 'labelled',
    meterProvider: metrics.provider,
    maxStages: table.maxStages,
  };
}

/** `TrackerRegistry` as this copy of the package has it, and as the first copy does. */
export const registryClasses = new Set([TrackerRegistry, registry.constructor as typeof TrackerRegistry]);
