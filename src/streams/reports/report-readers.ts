import type { Report } from '../../core/meters/report.js';
import { shared } from '../../platform/shared-state.js';
import type { Sink } from '../../sinks/sink.js';
import { ReportQueue } from './report-queue.js';

declare module '../../platform/shared-state.js' {
  interface SharedState {
    reportReaders?: {
      readonly outlets: WeakMap<Sink<Report>, ReportQueue>;
      /** The listeners and queues that have had each report. */
      readonly delivered: WeakMap<Report, Set<object>>;
    };
  }
}

const { outlets, delivered } = (shared.reportReaders ??= {
  outlets: new WeakMap<Sink<Report>, ReportQueue>(),
  delivered: new WeakMap<Report, Set<object>>(),
});

/** The one queue of a sink, so that the sink gets one report at a time however many monitors report to it. */
export function queueOf(sink: Sink<Report>): ReportQueue {
  const queue = outlets.get(sink) ?? new ReportQueue(sink);
  outlets.set(sink, queue);
  return queue;
}

/** Whether a reader has yet to get a report. Monitors that share a stage often share a reader, which gets it once. */
export function isFirstDelivery(report: Report, reader: object): boolean {
  const readers = delivered.get(report) ?? new Set();
  if (readers.has(reader)) return false;
  delivered.set(report, readers.add(reader));
  return true;
}
