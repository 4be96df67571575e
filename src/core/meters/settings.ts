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

/** The length of each time unit in milliseconds. */
export const TIME_UNIT_MS = { milliseconds: 1, seconds: 1e3, minutes: 6e4, hours: 3.6e6, days: 8.64e7 } as const;

/** The unit of elapsed time and of the rate, in log lines and in `items.processing_rate`. */
export type TimeUnit = keyof typeof TIME_UNIT_MS;

/** The two things that a stage can measure. */
export type MeterKind = 'throughput' | 'latency';

/** Checked options with their defaults filled in. */
export interface Settings {
  /** Rises with each set of options written, so that the latest apply whichever is used first. */
  readonly serial: number;
  readonly reportBatchSize: number;
  readonly sampleEvery: number;
  readonly maxAttributeSets: number;
  readonly action: string;
  readonly itemsName: string;
  readonly timeUnit: TimeUnit;
  readonly reportIntervalMs?: number;
  readonly onReport?: ReportListener;
  readonly logger?: LoggerOption;
  readonly metricsLabel?: string;
  readonly attributes?: AttributeSet | ((...args: readonly unknown[]) => unknown);
  readonly count?: 'emitted' | ((...args: readonly unknown[]) => unknown);
  readonly isFailure?: (result: unknown) => unknown;
  readonly slowMs?: number;
  readonly stallAfterMs?: number;
  readonly buckets?: readonly number[];
  readonly total?: number;
}

/** What applies where no option is given. */
export const DEFAULT_SETTINGS: Settings = {
  serial: 0,
  reportBatchSize: Infinity,
  sampleEvery: 1,
  maxAttributeSets: 200,
  action: 'Processed',
  itemsName: 'items',
  timeUnit: 'milliseconds',
};
