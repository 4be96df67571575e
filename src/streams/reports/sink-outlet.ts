import type { Report } from '../../core/meters/report.js';
import type { Stage } from '../../core/stages/stage.js';
import { shared } from '../../platform/shared-state.js';
import { contain } from '../../platform/user-functions.js';
import { isThenable } from '../../platform/value-tests.js';
import type { Sink } from '../../sinks/sink.js';
import { joinReports } from './join-reports.js';

declare module '../../platform/shared-state.js' {
  interface SharedState {
    reportOutlets?: WeakMap<Sink<Report>, SinkOutlet>;
  }
}

/** The most reports that wait for one sink. Only final reports and those of different stages add to the number. */
const MAX_WAITING_REPORTS = 1000;

const outlets = (shared.reportOutlets ??= new WeakMap());

/** The one outlet of a sink, so that it has one report at a time however many monitors report to it. */
export function outletOf(sink: Sink<Report>): SinkOutlet {
  const outlet = outlets.get(sink) ?? new SinkOutlet(sink);
  outlets.set(sink, outlet);
  return outlet;
}

/** Feeds reports to a `reportTo` sink at the sink's pace, and closes it when no monitor holds it any more. */
export class SinkOutlet {
  readonly #sink: Sink<Report>;
  readonly #waiting: { report: Report; stage: Stage }[] = [];
  #busy = false;
  #holders = 0;
  #faulted = false;
  /** The stage of the last monitor to end, while the sink is still to be closed. */
  #closer: Stage | undefined;

  constructor(sink: Sink<Report>) {
    this.#sink = sink;
  }

  hold(): void {
    this.#holders++;
    this.#closer = undefined;
  }

  release(stage: Stage): void {
    // Not at once: `retry` and `repeat` subscribe again as soon as a subscription ends.
    void Promise.resolve().then(() => {
      if (--this.#holders === 0) this.#closer = stage;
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
    while (!this.#busy && this.#waiting.length > 0) {
      const { report, stage } = this.#waiting.shift()!;
      this.#deliver(report, stage);
    }
    const stage = this.#closer;
    if (this.#busy || stage === undefined) return;
    this.#closer = undefined;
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
