import type { MeterKind, Settings } from '../meters/settings.js';
import { generation } from '../stages/generation.js';
import type { Stage } from '../stages/stage.js';
import type { StageTable } from '../stages/stage-table.js';
import { Probe } from './probe.js';

/** Where one kind of figure goes, and by what settings. */
export interface Placement {
  readonly table: StageTable;
  readonly settings: Settings;
  /** The stage's name, or with `unnamed` the kind of its owner. */
  readonly name: string;
  /** The owner gets a stage of its own. */
  readonly unnamed?: boolean;
}

/** The placement of each kind that is measured. There is at least one. */
export type Plan = Partial<Record<MeterKind, Placement>>;

/** Ties one place in the user's code to its stages, and ties it again after a reset. */
export class Binding {
  readonly #plan: Plan;
  #probe: Probe;

  constructor(plan: Plan) {
    this.#plan = plan;
    this.#probe = this.#connect(undefined);
  }

  /** The probe for the next call. A call that has begun must end on the probe that it began on. */
  get probe(): Probe {
    if (this.#probe.generation !== generation.current) this.#probe = this.#connect(this.#probe);
    return this.#probe;
  }

  /** The stages that calls have gone to since the last reset. */
  stages(): Stage[] {
    const { throughput, latency } = this.#probe;
    const stages = new Set([throughput?.stage, latency?.stage]);
    return [...stages].filter((stage): stage is Stage => stage?.discarded === false);
  }

  #connect(previous: Probe | undefined): Probe {
    const { throughput, latency } = this.#plan;
    const first = throughput && place('throughput', throughput, previous?.throughput?.stage);
    const sharedOwnStage = throughput?.unnamed === true && throughput.table === latency?.table ? first : undefined;
    const second = latency && place('latency', latency, sharedOwnStage ?? previous?.latency?.stage);
    return new Probe(
      throughput && { meter: first!.throughput!, settings: throughput.settings },
      latency && { meter: second!.latency!, settings: latency.settings },
    );
  }
}

function place(kind: MeterKind, { table, settings, name, unnamed }: Placement, ownStage: Stage | undefined): Stage {
  let stage: Stage;
  if (unnamed !== true) stage = table.named(name);
  else stage = ownStage?.discarded === false ? ownStage : table.unnamed(name);
  table.measure(stage, kind, settings);
  return stage;
}
