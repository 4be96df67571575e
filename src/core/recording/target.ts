import type { GivenSettings, MeterKind } from '../meters/settings.js';
import type { Stage } from '../stages/stage.js';
import type { StageTable } from '../stages/stage-table.js';

/** Where one kind of figure goes from one place in the user's code, and by what options. */
export interface Target {
  readonly table: StageTable;
  readonly settings: GivenSettings;
  /** The stage's name, or with `unnamed` the kind of its owner. */
  readonly name: string;
  /** The owner gets a stage of its own. */
  readonly unnamed?: boolean;
}

/** Something for each kind that is measured. There is at least one. */
export type ByKind<T> = Readonly<Partial<Record<MeterKind, T>>>;

/** Finds or makes a target's stage, and has it measure the kind. An unnamed target keeps `ownStage` if it can. */
export function stageFor(kind: MeterKind, { table, settings, name, unnamed }: Target, ownStage?: Stage): Stage {
  let stage: Stage;
  if (!table.enabled) stage = table.detached(name);
  else if (unnamed !== true) stage = table.named(name);
  else stage = ownStage?.discarded === false && table.hasPlaceFor(ownStage) ? ownStage : table.unnamed(name);
  table.measure(stage, kind, settings);
  return stage;
}
