import type { Report } from '../../core/meters/report.js';
import type { Stage } from '../../core/stages/stage.js';
import { contain } from '../../platform/user-functions.js';
import { isThenable } from '../../platform/value-tests.js';
import type { Sink } from '../../sinks/sink.js';
import { joinReports } from './join-reports.js';

/** The most reports that wait for one sink. Only final reports and those of different stages add to the number. */
const MAX_WAITING_REPORTS = 1000;

/** Feeds reports to a `reportTo` sink at the sink's pace, and closes it when no monitor holds it any more. */
export class ReportQueue {
  readonly #sink: Sink<Report>;
  readonly #waiting: { report: Report; stage: Stage }[] = [];
  #busy = false;
  #holders = 0;
  #faulted = false;
  /** Set while the sink is due to be closed. An error in closing is logged for this stage, the last one to end. */
  #closeFor: Stage | undefined;

  constructor(sink: Sink<Report>) {
    this.#sink = sink;
  }

  /** Keeps the sink open until a matching `release`. */
  hold(): void {
    this.#holders++;
    this.#closeFor = undefined;
  }

  release(stage: Stage): void {
    // This waits a moment, because `retry` and `repeat` subscribe again as soon as a subscription ends.
    void Promise.resolve().then(() => {
      if (--this.#holders === 0) this.#closeFor = stage;
      this.#drain();
    });
  }

  send(report: Report, stage: Stage): void {
    const earlier = this.#waiting.find(
      (entry) => entry.stage === stage && entry.report.kind === report.kind && entry.report.reason !== 'final',
    );
    if (earlier === undefined) this.#waiting.push({ report, stage });
    else earlier.report = joinReports(earlier.report, report);
    if (this.#waiting.length > MAX_WAITING_REPORTS) {
      this.#waiting.shift();
      this.#warn(stage, new Error(`it is more than ${String(MAX_WAITING_REPORTS)} reports behind`));
    }
    this.#drain();
  }

  #drain(): void {
    while (!this.#busy) {
      const next = this.#waiting.shift();
      if (next === undefined) break;
      this.#deliver(next.report, next.stage);
    }
    const stage = this.#closeFor;
    if (this.#busy || stage === undefined) return;
    this.#closeFor = undefined;
    contain(
      () => this.#sink.close?.(),
      (fault) => {
        this.#warn(stage, fault);
      },
    );
  }

  #deliver(report: Report, stage: Stage): void {
    this.#busy = true;
    try {
      const sending = this.#sink.send(report);
      if (isThenable(sending)) {
        void this.#resumeAfter(sending, stage);
        return;
      }
    } catch (fault) {
      this.#warn(stage, fault);
    }
    this.#busy = false;
  }

  async #resumeAfter(sending: PromiseLike<unknown>, stage: Stage): Promise<void> {
    try {
      await sending;
    } catch (fault) {
      this.#warn(stage, fault);
    }
    this.#busy = false;
    this.#drain();
  }

  #warn(stage: Stage, fault: unknown): void {
    if (this.#faulted) return;
    this.#faulted = true;
    stage.notify({ type: 'fault', source: 'reportTo', outcome: 'it may miss reports', fault });
  }
}
