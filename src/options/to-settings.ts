import { toAttributeSet } from '../core/meters/attributes.js';
import { DEFAULT_SETTINGS, type MeterKind, type Settings } from '../core/meters/settings.js';
import { shared } from '../platform/shared-state.js';
import { byteSize } from './byte-size.js';

declare module '../platform/shared-state.js' {
  interface SharedState {
    optionSerials?: { last: number };
  }
}

/** Options that have passed their rules. Those that are no settings are ignored. */
export type CheckedOptions = Partial<Omit<Settings, 'serial' | 'count' | 'attributes'>> & {
  readonly count?: Settings['count'] | 'bytes';
  readonly attributes?: object;
};

/** How to count the items in a call's arguments where the plain way would be wrong. */
export interface Counting {
  readonly items?: (...args: readonly unknown[]) => number;
  readonly bytes?: (...args: readonly unknown[]) => number;
}

const ITEMS_BATCH = 10_000;
const BYTES_BATCH = 100_000_000;

const serials = (shared.optionSerials ??= { last: 0 });

/** A number higher than that of any options written before. */
export function nextSerial(): number {
  return ++serials.last;
}

/** Fills in the defaults. */
export function toSettings(kind: MeterKind, given: object, serial = nextSerial(), counting: Counting = {}): Settings {
  const options = given as CheckedOptions;
  const { attributes, count } = options;
  const bytes = count === 'bytes';
  const batched = kind === 'throughput' && options.reportIntervalMs === undefined;
  // Every field is named, so that all settings have one shape and hold nothing else of the user's.
  return {
    serial,
    reportBatchSize: options.reportBatchSize ?? (batched ? (bytes ? BYTES_BATCH : ITEMS_BATCH) : Infinity),
    sampleEvery: options.sampleEvery ?? DEFAULT_SETTINGS.sampleEvery,
    maxAttributeSets: options.maxAttributeSets ?? DEFAULT_SETTINGS.maxAttributeSets,
    action: unlessBlank(options.action) ?? DEFAULT_SETTINGS.action,
    itemsName: unlessBlank(options.itemsName) ?? (bytes ? 'bytes' : DEFAULT_SETTINGS.itemsName),
    timeUnit: options.timeUnit ?? DEFAULT_SETTINGS.timeUnit,
    reportIntervalMs: options.reportIntervalMs,
    onReport: options.onReport,
    logger: options.logger,
    metricsLabel: options.metricsLabel,
    attributes: typeof attributes === 'object' ? toAttributeSet(attributes) : attributes,
    count: bytes ? (counting.bytes ?? firstArgumentBytes) : (count ?? counting.items),
    isFailure: options.isFailure,
    slowMs: options.slowMs,
    stallAfterMs: options.stallAfterMs,
    buckets: options.buckets && [...options.buckets],
    total: options.total,
  };
}

function firstArgumentBytes(data: unknown): number {
  return byteSize(data);
}

function unlessBlank(text: string | undefined): string | undefined {
  return text?.trim() === '' ? undefined : text;
}
