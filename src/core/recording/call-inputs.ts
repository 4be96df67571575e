import { immediate } from '../../platform/user-functions.js';
import { toAttributeSet } from '../meters/attributes.js';
import type { Meter } from '../meters/meter.js';
import type { Series } from '../meters/series.js';
import type { Settings } from '../meters/settings.js';
import type { Probe, SeriesPair } from './probe.js';

/** The number of items in a call with these arguments. A bad count is warned of once, and is 0. */
export function itemsOf(probe: Probe, args: readonly unknown[]): number {
  const count = probe.throughputSettings?.count;
  if (count === undefined) return 1;
  if (count === 'emitted') return 0;
  try {
    const items = immediate(count(...args));
    if (Number.isSafeInteger(items) && (items as number) >= 0) return items as number;
    const given = typeof items === 'number' ? String(items) : `a value of type ${typeof items}`;
    throw new TypeError(`it must give a whole number of 0 or more, got ${given}`);
  } catch (fault) {
    probe.stage.faulted('count', 'such calls add no items', fault);
    return 0;
  }
}

/** The series that a call with these arguments goes to. */
export function seriesOf(probe: Probe, args: readonly unknown[]): SeriesPair {
  if (!probe.attributesVary) return probe.series;
  const { throughput, latency, throughputSettings, latencySettings } = probe;
  const items = lookUp(throughput, throughputSettings, args) ?? probe.series.items;
  const same = throughput?.stage === latency?.stage && throughputSettings?.attributes === latencySettings?.attributes;
  return { items, duration: same ? items : (lookUp(latency, latencySettings, args) ?? probe.series.duration) };
}

function lookUp(
  meter: Meter | undefined,
  settings: Settings | undefined,
  args: readonly unknown[],
): Series | undefined {
  if (meter === undefined || typeof settings?.attributes !== 'function') return undefined;
  try {
    const attributes = toAttributeSet(immediate(settings.attributes(...args)) ?? {});
    return meter.stage.seriesFor(attributes, settings.maxAttributeSets);
  } catch (fault) {
    meter.stage.faulted('attributes', 'such calls are counted without attributes', fault);
    return undefined;
  }
}

/** Whether `isFailure` takes a result for a failure. */
export function isFailedResult(probe: Probe, result: unknown): boolean {
  const { isFailure } = probe;
  if (isFailure === undefined) return false;
  try {
    return Boolean(immediate(isFailure(result)));
  } catch (fault) {
    probe.stage.faulted('isFailure', 'such calls count as processed', fault);
    return false;
  }
}
