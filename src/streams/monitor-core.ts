import type { Report } from '../core/meters/report.js';
import type { MeterKind } from '../core/meters/settings.js';
import type { Binding } from '../core/recording/binding.js';
import type { Probe } from '../core/recording/probe.js';
import type { Stage } from '../core/stages/stage.js';
import { shared } from '../platform/shared-state.js';
import { bindStage } from '../registry/bind-stage.js';
import { checkOptions } from '../validation/check-options.js';
import type { Monitor, MonitorState } from './monitor.js';
import { type LatencyMonitorOptions, MONITOR_RULES, type ThroughputMonitorOptions } from './monitor-options.js';
import { PulledReports } from './reports/pulled-reports.js';
import { PushedReports } from './reports/pushed-reports.js';

declare module '../platform/shared-state.js' {
  interface SharedState {
    endingMonitor?: { monitor?: MonitorCore };
  }
}

type AnyOptions = ThroughputMonitorOptions<never> & LatencyMonitorOptions<never, never>;

/** The monitor whose final report is being written, so that other monitors of its stage do not send it on as theirs. */
const ending = (shared.endingMonitor ??= {});

/**
 * The part of a monitor that is the same for every kind of stream: its options, its state, its stage and the readers of its reports. It takes a
 * stage only when a stream starts, so one that is never used leaves nothing behind.
 */
export class MonitorCore implements Monitor {
  readonly options: AnyOptions;
  readonly kind: MeterKind;
  readonly #ownerKind: string;
  readonly #pushed: PushedReports;
  readonly #pulled = new PulledReports(this);
  #binding: Binding | undefined;
  #probe: Probe | undefined;
  #streams = 0;
  #state: MonitorState = 'initialized';

  /** `ownerKind` is the public function's name, used in errors and as the name of an unnamed stage. */
  constructor(kind: MeterKind, ownerKind: string, options: AnyOptions | undefined) {
    this.options = checkOptions(ownerKind, options, MONITOR_RULES[kind]);
    this.kind = kind;
    this.#ownerKind = ownerKind;
    this.#pushed = new PushedReports(this.options.onReport, this.options.reportTo);
  }

  get state(): MonitorState {
    return this.#state;
  }

  /** The probe for the next element. Only while a stream is running. */
  get probe(): Probe {
    const { probe } = this.#binding ?? this.#bind();
    if (probe !== this.#probe) this.#attach(probe);
    return probe;
  }

  /** The stage that reports come from. Only while a stream is running. */
  get stage(): Stage {
    return this.probe.stage;
  }

  /** Whether measuring is on. Only while a stream is running. */
  get enabled(): boolean {
    return this.probe.enabled;
  }

  reports(): AsyncIterableIterator<Report> {
    return this.#pulled.reader();
  }

  /** Starts the run's clock for one stream or subscription. */
  streamStarted(): void {
    this.#streams++;
    this.#state = 'running';
    this.#pushed.open();
    this.stage.startRun(this.kind);
    this.#pulled.wake();
  }

  /** Writes the final report of one stream or subscription. */
  streamEnded(state: 'finished' | 'failed'): void {
    const { stage, kind } = this;
    if (--this.#streams === 0) this.#state = state;
    const outer = ending.monitor;
    ending.monitor = this;
    // A flush may have ended the run already. Starting one makes sure that this ending gets a final report.
    stage.startRun(kind);
    stage.finishRun(kind);
    ending.monitor = outer;
    if (this.#streams > 0) return;
    stage.listeners.delete(this.#onStageReport);
    stage.release();
    this.#probe = undefined;
    this.#pushed.close(stage);
    this.#pulled.wake();
  }

  #bind(): Binding {
    // A stage has one `onReport`, the latest, and each monitor that shares the stage must keep its own.
    return (this.#binding = bindStage(this.kind, this.#ownerKind, {
      ...this.options,
      onReport: undefined,
    } as AnyOptions));
  }

  /** Follows the binding to a new probe: at the start, after a reset, and when a profile starts or stops. */
  #attach(probe: Probe): void {
    const previous = this.#probe?.stage;
    this.#probe = probe;
    if (previous === probe.stage) return;
    previous?.listeners.delete(this.#onStageReport);
    probe.stage.listeners.add(this.#onStageReport);
    probe.stage.startRun(this.kind);
  }

  readonly #onStageReport = (report: Report): void => {
    const stage = this.#probe?.stage;
    if (stage === undefined || report.kind !== this.kind) return;
    const ended = report.reason === 'final' ? ending.monitor : undefined;
    // The stage's next run starts now, since this monitor's streams go on.
    if (ended !== undefined && this.#streams > 0) stage.startRun(this.kind);
    this.#pulled.add(report);
    if (ended === undefined || ended === this) this.#pushed.send(report, stage);
  };
}
