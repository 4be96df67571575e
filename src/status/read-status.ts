import type { Progress as RunProgress } from '../core/meters/report.js';
import type { Snapshot } from '../core/snapshots/snapshot.js';
import { tableOf, type TrackerRegistry } from '../registry/tracker-registry.js';

/** How far a stage with a `total` has got in its current run. */
export interface Progress extends RunProgress {
  readonly itemsName: string;
}

/** All that the live table shows. It is plain JSON, so it can come from another process. */
export interface StatusReading {
  readonly snapshot: Snapshot;
  readonly progress: readonly (readonly [name: string, progress: Progress])[];
  /** The registry is switched off, so its figures leave out the calls that are made now. */
  readonly measuringOff?: boolean;
}

/** Reads a registry's figures and the progress of its stages. */
export function readStatus(registry?: TrackerRegistry): StatusReading {
  const table = tableOf(registry);
  const stages = table.stages();
  return {
    measuringOff: !table.enabled,
    snapshot: { version: 1, stages: stages.map((stage) => stage.snapshot()) },
    progress: stages.flatMap((stage) => {
      const progress = stage.progress();
      const itemsName = stage.throughput?.settings.itemsName ?? 'items';
      return progress ? [[stage.name, { ...progress, itemsName }] as const] : [];
    }),
  };
}
