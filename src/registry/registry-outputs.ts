import type { Meter } from '../core/meters/meter.js';
import type { Reading } from '../core/meters/report.js';
import type { Notice, Outputs } from '../core/stages/outputs.js';
import type { Stage } from '../core/stages/stage.js';
import { StageTable } from '../core/stages/stage-table.js';
import { setFlushAtExit } from '../lifecycle/flush-at-exit.js';
import { RegistryMetrics } from '../metrics/registry-metrics.js';
import { Reporter } from '../reporting/reporter.js';

/** Wires one registry's stages to its logs, its metrics and the flush at exit. */
export class RegistryOutputs implements Outputs {
  readonly table = new StageTable(this);
  readonly reporter = new Reporter();
  readonly metrics = new RegistryMetrics(this.table, (source, outcome, fault) => {
    this.reporter.faulted(source, outcome, fault);
  });

  report(meter: Meter, reading: Reading): void {
    this.metrics.poll();
    this.reporter.report(meter, reading);
  }

  notify(notice: Notice, stage?: Stage): void {
    this.reporter.notify(notice, stage);
  }

  route(stage: Stage): void {
    this.metrics.route(stage);
  }

  retire(stage: Stage): void {
    this.metrics.retire(stage);
  }

  poll(): void {
    this.metrics.poll();
  }

  setUnreported(unreported: boolean): void {
    setFlushAtExit(this.table, unreported);
  }
}
