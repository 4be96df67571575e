import type { Report, ReportListener } from '../../core/meters/report.js';
import type { Stage } from '../../core/stages/stage.js';
import { contain } from '../../platform/user-functions.js';
import type { Sink } from '../../sinks/sink.js';
import { isFirstDelivery, outletOf } from './report-readers.js';
import type { SinkOutlet } from './sink-outlet.js';

/** Sends one monitor's reports to its `onReport` and its `reportTo`. */
export class PushedReports {
  readonly #onReport: ReportListener | undefined;
  readonly #outlet: SinkOutlet | undefined;
  #open = false;

  constructor(onReport: ReportListener | undefined, reportTo: Sink<Report> | undefined) {
    this.#onReport = onReport;
    this.#outlet = reportTo && outletOf(reportTo);
    // The sink is held from the start, because another monitor with the same sink may end before this one starts.
    this.open();
  }

  /** Keeps the sink open until `close`. */
  open(): void {
    if (!this.#open) this.#outlet?.hold();
    this.#open = true;
  }

  send(report: Report, stage: Stage): void {
    const onReport = this.#onReport;
    if (onReport !== undefined && isFirstDelivery(report, onReport)) {
      contain(
        () => onReport(report),
        (fault) => {
          stage.faulted('onReport', 'it may miss reports', fault);
        },
      );
    }
    if (this.#outlet !== undefined && isFirstDelivery(report, this.#outlet)) this.#outlet.send(report, stage);
  }

  close(stage: Stage): void {
    if (this.#open) this.#outlet?.release(stage);
    this.#open = false;
  }
}
