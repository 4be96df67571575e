import type { Reading, Report, ReportListener } from '../core/meters/report.js';
import type { LoggerOption, MeterKind } from '../core/meters/settings.js';
import type { Notice } from '../core/stages/notice.js';
import type { Stage } from '../core/stages/stage.js';
import { UNNAMED_FUNCTION } from '../core/stages/stage-table.js';
import { environmentSwitch } from '../platform/environment-switch.js';
import { shared } from '../platform/shared-state.js';
import { contain } from '../platform/user-functions.js';
import { LinePace } from './line-pace.js';
import { writeLine, writeLoggerFault } from './log-writer.js';
import { reportLine } from './report-line.js';
import { toWarning, type Warning } from './warning.js';

declare module '../platform/shared-state.js' {
  interface SharedState {
    warnedOfEnvironment?: boolean;
  }
}

type WarningListener = (warning: Warning) => unknown;

/** The name in a warning that concerns the whole registry. */
const REGISTRY_NAME = 'sinkmeter';

const NAME_HINT: Notice = {
  type: 'problem',
  text: "This is a function with no name. Give it one, as in instrument(fn, { name: 'save' })",
};

/** Sends one registry's reports and warnings to its loggers and listeners, and keeps their faults from the caller. */
export class Reporter {
  #logger: LoggerOption | undefined;
  readonly #reportListeners = new Set<ReportListener>();
  readonly #warningListeners = new Set<WarningListener>();
  /** The pace of each run under way. */
  readonly #paces = { throughput: new WeakMap<Stage, LinePace>(), latency: new WeakMap<Stage, LinePace>() };
  readonly #warnedCauses = new Set<string>();
  #faultedHooks = new WeakSet();

  /** The logger of stages that have none. Undefined means the default one. */
  get logger(): LoggerOption | undefined {
    return this.#logger;
  }

  useLogger(logger: LoggerOption | undefined): void {
    this.#logger = logger;
  }

  onReport(listener: ReportListener): () => void {
    return subscribe(this.#reportListeners, listener);
  }

  onWarning(listener: WarningListener): () => void {
    return subscribe(this.#warningListeners, listener);
  }

  report(stage: Stage, kind: MeterKind, reading: Reading): void {
    const settings = stage[kind]?.settings;
    if (settings === undefined) return;
    const { name = stage.name, reason, figures } = reading;
    const message = reportLine(name, reading, settings);
    const pace = this.#paceOf(stage, kind, reading);
    if (reason === 'final') {
      pace.stop();
      this.#paces[kind].delete(stage);
    }
    const hasNews = !reading.empty || (reading.notFollowed ?? 0) > 0;
    if (hasNews && pace.admits(reading, message, settings)) this.#log(stage.shared('logger', kind), 'info', message);
    if (hasNews && stage.ownerKind === UNNAMED_FUNCTION) this.notifyOnce('unnamed', NAME_HINT, stage);

    const report: Report = { name, reason, message, ...figures };
    for (const listener of [settings.onReport, ...stage.listeners, ...this.#reportListeners]) {
      if (listener) this.#tell(listener, report, { source: 'onReport', outcome: 'it may miss reports' }, stage);
    }
  }

  /** Work has finished in a stage, which may have logged nothing for a while. Listeners do not hear of such lines. */
  ticked(stage: Stage): void {
    const settings = stage.throughput?.settings;
    // A clock of the user's may be simulated, and its seconds then say nothing of how long a reader has waited.
    if (settings?.pacesLines !== true || stage.timeline.givenClock !== undefined) return;
    if ((stage.shared('logger') ?? this.#logger) === false) return;
    const pace = this.#paces.throughput.get(stage) ?? this.#paceOf(stage, 'throughput', stage.peek());
    const read = (): string | undefined => {
      const [reading, current] = [stage.peek(), stage.throughput?.settings];
      return reading && current?.pacesLines === true ? reportLine(stage.name, reading, current) : undefined;
    };
    pace.breakSilence(Boolean(stage.throughput?.total), read, (line) => {
      this.#log(stage.shared('logger'), 'info', line);
    });
  }

  /** `logger` takes the place of the stage's own. */
  notify(notice: Notice, stage?: Stage, logger?: LoggerOption): void {
    const warning = toWarning(stage?.name ?? REGISTRY_NAME, notice);
    this.#log(logger ?? stage?.shared('logger'), 'warn', warning.message);
    this.#tellOfWarning(warning, stage);
  }

  /** Warns the first time that something the whole registry depends on fails. */
  faulted(source: string, outcome: string, fault: unknown): void {
    this.notifyOnce(source, { type: 'fault', source, outcome, fault });
  }

  /** Warns the first time that a cause comes up in the whole registry. */
  notifyOnce(cause: string, notice: Notice, stage?: Stage): void {
    if (this.#warnedCauses.has(cause)) return;
    this.#warnedCauses.add(cause);
    this.notify(notice, stage);
  }

  /** Warns, once in a thread, of a SINKMETER variable that means nothing. */
  checkEnvironment(): void {
    if (shared.warnedOfEnvironment === true) return;
    const { unknownValue } = environmentSwitch();
    if (unknownValue === undefined) return;
    shared.warnedOfEnvironment = true;
    const given = JSON.stringify(unknownValue.slice(0, 60));
    this.notify({ type: 'problem', text: `SINKMETER is set to ${given}, which is ignored. It may be off or quiet` });
  }

  /** Forgets which faults were warned of. */
  reset(): void {
    this.#warnedCauses.clear();
    this.#faultedHooks = new WeakSet();
  }

  #paceOf(stage: Stage, kind: MeterKind, reading: Reading | undefined): LinePace {
    let pace = this.#paces[kind].get(stage);
    if (pace === undefined) {
      const figures = reading?.reason === 'manual' ? reading.figures : undefined;
      const runStartedAt = figures?.kind === 'throughput' ? stage.timeline.now() - figures.run.elapsedMs : -Infinity;
      this.#paces[kind].set(stage, (pace = new LinePace(stage.timeline, runStartedAt)));
    }
    return pace;
  }

  #tellOfWarning(warning: Warning, stage: Stage | undefined): void {
    for (const listener of [...this.#warningListeners]) {
      this.#tell(listener, warning, { source: 'onWarning', outcome: 'it may miss warnings' }, stage);
    }
  }

  #tell<T>(
    listener: (news: T) => unknown,
    news: T,
    ifFaulty: { source: string; outcome: string },
    stage?: Stage,
  ): void {
    contain(
      () => listener(news),
      (fault) => {
        if (this.#isFirstFaultOf(listener)) this.notify({ type: 'fault', ...ifFaulty, fault }, stage);
      },
    );
  }

  #log(own: LoggerOption | undefined, level: 'info' | 'warn', line: string): void {
    const logger = own ?? this.#logger;
    writeLine(logger, level, line, (fault) => {
      if (!logger || !this.#isFirstFaultOf(logger)) return;
      const warning = toWarning(REGISTRY_NAME, {
        type: 'fault',
        source: 'The logger',
        outcome: 'lines may be missing',
        fault,
      });
      writeLoggerFault(logger, warning.message);
      this.#tellOfWarning(warning, undefined);
    });
  }

  #isFirstFaultOf(hook: object): boolean {
    if (this.#faultedHooks.has(hook)) return false;
    this.#faultedHooks.add(hook);
    return true;
  }
}

function subscribe<T>(listeners: Set<(news: T) => unknown>, listener: (news: T) => unknown): () => void {
  // A function of its own, so that a listener that is added twice is removed once for each time.
  const entry = (news: T): unknown => listener(news);
  listeners.add(entry);
  return (): void => {
    listeners.delete(entry);
  };
}
