import type { Reading } from '../meters/report.js';
import type { Series } from '../meters/series.js';
import type { LoggerOption, MeterKind } from '../meters/settings.js';
import type { Notice } from './notice.js';

/**
 * How the stages of one registry reach logs, metrics and the flush at exit, without importing them. No method throws.
 * `Stage` is a parameter only because a stage imports this file.
 */
export interface Outputs<Stage> {
  report(stage: Stage, kind: MeterKind, reading: Reading): void;
  /** With no stage, the notice concerns the whole registry. `logger` takes the place of the stage's own. */
  notify(notice: Notice, stage?: Stage, logger?: LoggerOption): void;
  /** A stage joined the registry, or its settings changed. */
  stageChanged(stage: Stage): void;
  seriesAdded(stage: Stage, series: Series): void;
  /** A stage is about to leave the registry. */
  stageRemoved(stage: Stage): void;
  runOpened(): void;
  /** Work has finished: the first of a run, or the first since about a second. */
  ticked(stage: Stage, kind: MeterKind): void;
  /** Whether any run is still to be reported. */
  setUnreported(unreported: boolean): void;
}
