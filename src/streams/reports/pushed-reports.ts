import type { Report, ReportListener } from '../../core/meters/report.js';
import type { Stage } from '../../core/stages/stage.js';
import { contain } from '../../platform/user-functions.js';
import type { Sink } from '../../sinks/sink.js';
import { isFirstDelivery, queueOf } from './report-readers.js';
import type { ReportQueue } from './report-queue.js';

/** Sends one monitor's reports to its `onReport` and its `reportTo`. */
export class PushedReports {
  readonly #onReport: ReportListener | undefined;
  readonly #queue: ReportQueue | undefined;
  #open = false;

  constructor(onReport: ReportListener | undefined, reportTo: Sink<Report> | undefined) {
    this.#onReport = onReport;
    this.#queue = reportTo && queueOf(reportTo);
    // The sink is held from the start, because another monitor with the same sink may end before this one starts.
    this.open();
  }

  /** Keeps the sink open until `close`. */
  open(): void {
    if (!this.#open) this.#queue?.hold();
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
    if (this.#queue !== undefined && isFirstDelivery(report, this.#queue)) this.#queue.send(report, stage);
  }

  close(stage: Stage): void {
    if (this.#open) this.#queue?.release(stage);
    this.#open = false;
  }
}
