import { toAttributeSet } from '../core/meters/attributes.js';
import type { GivenSettings } from '../core/meters/settings.js';
import { shared } from '../platform/shared-state.js';
import { byteSize } from './byte-size.js';

declare module '../platform/shared-state.js' {
  interface SharedState {
    optionSerials?: { last: number };
  }
}

/** Options that have passed their rules. Those that are no settings are ignored. */
type CheckedOptions = Omit<GivenSettings, 'serial' | 'count' | 'attributes'> & {
  readonly count?: GivenSettings['count'] | 'bytes';
  readonly attributes?: object;
};

/** How to count the items in a call's arguments where the plain way would be wrong. */
export interface Counting {
  readonly items?: (...args: readonly unknown[]) => number;
  readonly bytes?: (...args: readonly unknown[]) => number;
}

const serials = (shared.optionSerials ??= { last: 0 });

/** A number higher than that of any options written before. */
export function nextSerial(): number {
  return ++serials.last;
}

/** Turns checked options into settings. They hold nothing else of the user's, so they keep nothing else alive. */
export function toSettings(given: object, serial = nextSerial(), counting: Counting = {}): GivenSettings {
  const options = given as CheckedOptions;
  const { attributes, count, countResult } = options;
  return {
    serial,
    reportBatchSize: options.reportBatchSize,
    sampleEvery: options.sampleEvery,
    maxAttributeSets: options.maxAttributeSets,
    action: unlessBlank(options.action),
    itemsName: unlessBlank(options.itemsName),
    timeUnit: options.timeUnit,
    countsBytes: count === 'bytes',
    reportIntervalMs: options.reportIntervalMs,
    onReport: options.onReport,
    logger: options.logger,
    metricsLabel: options.metricsLabel,
    attributes: typeof attributes === 'object' ? toAttributeSet(attributes) : attributes,
    count:
      count === 'bytes'
        ? (counting.bytes ?? firstArgumentBytes)
        : (count ?? (countResult ? undefined : counting.items)),
    countResult,
    countFailed: options.countFailed,
    countFailedInError: options.countFailedInError,
    isFailure: options.isFailure,
    slowMs: options.slowMs,
    stallAfterMs: options.stallAfterMs,
    buckets: options.buckets && [...options.buckets],
    total: options.total,
    span: options.span,
  };
}

function firstArgumentBytes(data: unknown): number {
  return byteSize(data);
}

function unlessBlank(text: string | undefined): string | undefined {
  return text?.trim() === '' ? undefined : text;
}
