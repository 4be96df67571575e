import type { Meter } from '../core/meters/meter.js';
import type { Reading, Report, ReportListener } from '../core/meters/report.js';
import type { LoggerOption } from '../core/meters/settings.js';
import type { Notice } from '../core/stages/outputs.js';
import type { Stage } from '../core/stages/stage.js';
import { contain } from '../platform/user-functions.js';
import { defaultLogger } from './default-logger.js';
import { noticeLine } from './notice-line.js';
import { reportLine } from './report-line.js';

/** Sends one registry's reports and warnings to its loggers and listeners, and keeps their faults from the caller. */
export class Reporter {
  /** The logger of stages that have none. Undefined means the default one. */
  logger: LoggerOption | undefined;
  readonly listeners = new Set<ReportListener>();
  /** The last line that described each run under way. */
  readonly #lastLines = new WeakMap<Meter, string>();
  readonly #faultedSources = new Set<string>();
  #faultedHooks = new WeakSet();

  report(meter: Meter, reading: Reading): void {
    const { stage, settings } = meter;
    const { reason, figures } = reading;
    const message = reportLine(stage.name, reading, settings);
    const repeated = reason === 'final' && this.#lastLines.get(meter) === message;
    if (reason === 'final') this.#lastLines.delete(meter);
    else if (reason !== 'interval') this.#lastLines.set(meter, message);
    if (!reading.empty && !repeated) this.#log(stage.shared('logger', meter), 'info', message);

    const report: Report = { name: stage.name, reason, message, ...figures };
    for (const listener of [settings.onReport, ...stage.listeners, ...this.listeners]) {
      if (listener === undefined) continue;
      contain(
        () => listener(report),
        (fault) => {
          if (!this.#firstFaultOf(listener)) return;
          this.notify({ type: 'fault', source: 'onReport', outcome: 'it may miss reports', fault }, stage);
        },
      );
    }
  }

  notify(notice: Notice, stage?: Stage): void {
    this.#log(stage?.shared('logger'), 'warn', noticeLine(stage?.name ?? 'sinkmeter', notice));
  }

  /** Warns the first time that something the whole registry depends on fails. */
  faulted(source: string, outcome: string, fault: unknown): void {
    if (this.#faultedSources.has(source)) return;
    this.#faultedSources.add(source);
    this.notify({ type: 'fault', source, outcome, fault });
  }

  /** Forgets which faults were warned of. */
  reset(): void {
    this.#faultedSources.clear();
    this.#faultedHooks = new WeakSet();
  }

  #log(own: LoggerOption | undefined, level: 'info' | 'warn', line: string): void {
    const logger = own ?? this.logger;
    if (logger === false) return;
    contain(
      () => write(logger, level, line),
      (fault) => {
        if (logger === undefined || !this.#firstFaultOf(logger)) return;
        const notice: Notice = { type: 'fault', source: 'The logger', outcome: 'lines may be missing', fault };
        const warning = noticeLine('sinkmeter', notice);
        contain(
          () => write(logger, 'warn', warning),
          () => {
            contain(() => write(undefined, 'warn', warning), ignore);
          },
        );
      },
    );
  }

  #firstFaultOf(hook: object): boolean {
    if (this.#faultedHooks.has(hook)) return false;
    this.#faultedHooks.add(hook);
    return true;
  }
}

function write(given: Exclude<LoggerOption, false> | undefined, level: 'info' | 'warn', line: string): unknown {
  const logger = given ?? defaultLogger();
  if (level === 'warn') return logger.warn(line);
  return 'info' in logger ? logger.info(line) : logger.log(line);
}

function ignore(): void {
  // The default logger is the last place where a fault could be told.
}
