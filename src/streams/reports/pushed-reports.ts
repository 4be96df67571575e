import type { Report, ReportListener } from '../../core/meters/report.js';
import type { Stage } from '../../core/stages/stage.js';
import { shared } from '../../platform/shared-state.js';
import { contain } from '../../platform/user-functions.js';
import type { Sink } from '../../sinks/sink.js';
import { outletOf, type SinkOutlet } from './sink-outlet.js';

declare module '../../platform/shared-state.js' {
  interface SharedState {
    reportAudiences?: WeakMap<Report, Set<object>>;
  }
}

/** Who has had each report. Monitors that share a stage often share a listener too, and it hears a report once. */
const audiences = (shared.reportAudiences ??= new WeakMap());

/** Sends one monitor's reports to its `onReport` and its `reportTo`. */
export class PushedReports {
  readonly #onReport: ReportListener | undefined;
  readonly #outlet: SinkOutlet | undefined;
  #open = false;

  constructor(onReport: ReportListener | undefined, reportTo: Sink<Report> | undefined) {
    this.#onReport = onReport;
    this.#outlet = reportTo && outletOf(reportTo);
    // From now, because another monitor with the same sink may end before this one starts.
    this.open();
  }

  /** Keeps the sink open until `close`. */
  open(): void {
    if (!this.#open) this.#outlet?.hold();
    this.#open = true;
  }

  send(report: Report, stage: Stage): void {
    const onReport = this.#onReport;
    if (onReport !== undefined && isNewTo(onReport, report)) {
      contain(
        () => onReport(report),
        (fault) => {
          stage.faulted('onReport', 'it may miss reports', fault);
        },
      );
    }
    if (this.#outlet !== undefined && isNewTo(this.#outlet, report)) this.#outlet.send(report, stage);
  }

  close(stage: Stage): void {
    if (this.#open) this.#outlet?.release(stage);
    this.#open = false;
  }
}

function isNewTo(reader: object, report: Report): boolean {
  const audience = audiences.get(report) ?? new Set();
  if (audience.has(reader)) return false;
  audiences.set(report, audience.add(reader));
  return true;
}
