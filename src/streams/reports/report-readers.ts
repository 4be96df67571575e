import type { Report } from '../../core/meters/report.js';
import { shared } from '../../platform/shared-state.js';
import type { Sink } from '../../sinks/sink.js';
import { SinkOutlet } from './sink-outlet.js';

declare module '../../platform/shared-state.js' {
  interface SharedState {
    reportReaders?: {
      readonly outlets: WeakMap<Sink<Report>, SinkOutlet>;
      /** The listeners and outlets that have had each report. */
      readonly delivered: WeakMap<Report, Set<object>>;
    };
  }
}

const { outlets, delivered } = (shared.reportReaders ??= {
  outlets: new WeakMap<Sink<Report>, SinkOutlet>(),
  delivered: new WeakMap<Report, Set<object>>(),
});

/** The one outlet of a sink, so that the sink gets one report at a time however many monitors report to it. */
export function outletOf(sink: Sink<Report>): SinkOutlet {
  const outlet = outlets.get(sink) ?? new SinkOutlet(sink);
  outlets.set(sink, outlet);
  return outlet;
}

/** Whether a reader has yet to get a report. Monitors that share a stage often share a reader, which gets it once. */
export function isFirstDelivery(report: Report, reader: object): boolean {
  const readers = delivered.get(report) ?? new Set();
  if (readers.has(reader)) return false;
  delivered.set(report, readers.add(reader));
  return true;
}
