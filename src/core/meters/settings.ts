import type { AttributeSet } from './attributes.js';
import type { ReportListener } from './report.js';

/** Where lines go. tslog, pino, winston and `console` fit. */
export interface Logger {
  info(line: string): unknown;
  warn(line: string): unknown;
}

/** A logger that calls its ordinary level `log`, as NestJS's does. */
export interface NestStyleLogger {
  log(line: string): unknown;
  warn(line: string): unknown;
}

/** A logger, or `false` for silence. */
export type LoggerOption = Logger | NestStyleLogger | false;

/** The length of each time unit in milliseconds. With `auto`, the rate gauge is for each second. */
export const TIME_UNIT_MS = {
  milliseconds: 1,
  seconds: 1e3,
  minutes: 6e4,
  hours: 3.6e6,
  days: 8.64e7,
  auto: 1e3,
} as const;

/**
 * The unit of elapsed time and of the rate, in log lines and in `items.processing_rate`. With `'auto'`, each line uses
 * the units that read best, and the metric is for each second.
 */
export type TimeUnit = keyof typeof TIME_UNIT_MS;

/** The two things that a stage can measure. */
export type MeterKind = 'throughput' | 'latency';

/** Both kinds, in the order of their reports. */
export const METER_KINDS: readonly MeterKind[] = ['throughput', 'latency'];

/** Checked options, with the defaults filled in. */
export interface Settings {
  readonly reportBatchSize: number;
  readonly sampleEvery: number;
  readonly maxAttributeSets: number;
  readonly action: string;
  readonly itemsName: string;
  readonly timeUnit: TimeUnit;
  /** No option says when to report, so log lines come at a pace that suits a reader. */
  readonly pacesLines: boolean;
  readonly countsBytes?: boolean;
  readonly reportIntervalMs?: number;
  readonly onReport?: ReportListener;
  readonly logger?: LoggerOption;
  readonly metricsLabel?: string;
  readonly attributes?: AttributeSet | ((...args: readonly unknown[]) => unknown);
  readonly count?: 'emitted' | ((...args: readonly unknown[]) => unknown);
  readonly countResult?: (result: unknown, ...args: readonly unknown[]) => unknown;
  readonly countFailed?: (result: unknown) => unknown;
  readonly countFailedInError?: (error: unknown) => unknown;
  readonly isFailure?: (result: unknown) => unknown;
  readonly slowMs?: number;
  readonly stallAfterMs?: number;
  readonly buckets?: readonly number[];
  readonly total?: number;
  readonly span?: boolean;
}

/** Checked options as the user gave them. */
export interface GivenSettings extends Partial<Omit<Settings, 'pacesLines'>> {
  /** Rises with each set of options that is written. Of the sets for one stage, the highest applies. */
  readonly serial: number;
}

/** No option at all. */
export const NO_SETTINGS: GivenSettings = { serial: 0 };

const ITEMS_BATCH = 10_000;
const BYTES_BATCH = 100_000_000;

/** Fills in what a stage's own options leave out: from the registry's `defaults`, or else the built-in ones. */
export function withDefaults(kind: MeterKind, own: GivenSettings, defaults: GivenSettings): Settings {
  const { countsBytes } = own;
  // A batch size that suits items would be a flood of lines if it were taken for bytes.
  const reportBatchSize = own.reportBatchSize ?? (countsBytes === true ? undefined : defaults.reportBatchSize);
  const reportIntervalMs = own.reportIntervalMs ?? defaults.reportIntervalMs;
  const pacesLines = kind === 'throughput' && reportBatchSize === undefined && reportIntervalMs === undefined;
  // Every field is named, so that all settings have one shape.
  return {
    reportBatchSize: reportBatchSize ?? (pacesLines ? (countsBytes === true ? BYTES_BATCH : ITEMS_BATCH) : Infinity),
    sampleEvery: own.sampleEvery ?? defaults.sampleEvery ?? 1,
    maxAttributeSets: own.maxAttributeSets ?? defaults.maxAttributeSets ?? 200,
    action: own.action ?? 'Processed',
    itemsName: own.itemsName ?? (countsBytes === true ? 'bytes' : 'items'),
    timeUnit: own.timeUnit ?? defaults.timeUnit ?? 'milliseconds',
    pacesLines,
    countsBytes,
    reportIntervalMs,
    onReport: own.onReport,
    logger: own.logger,
    metricsLabel: own.metricsLabel,
    attributes: own.attributes ?? defaults.attributes,
    count: own.count,
    countResult: own.countResult,
    countFailed: own.countFailed,
    countFailedInError: own.countFailedInError,
    isFailure: own.isFailure,
    slowMs: own.slowMs ?? defaults.slowMs,
    stallAfterMs: own.stallAfterMs ?? defaults.stallAfterMs,
    buckets: own.buckets ?? defaults.buckets,
    total: own.total,
    span: own.span ?? defaults.span,
  };
}
