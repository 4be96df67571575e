import type { Stage } from '../stages/stage.js';
import { Probe } from './probe.js';
import { type ByKind, stageFor, type Target } from './target.js';

/**
 * Ties one place in the user's code to its stages. A `Target` names a stage, a `Probe` feeds it, and the binding makes a
 * new probe from the targets whenever a registry changes.
 */
export class Binding {
  readonly #targets: ByKind<Target>;
  /** The last stages that were in a registry, which an unnamed owner goes back to when measuring is on again. */
  #stages: ByKind<Stage> = {};
  #probe: Probe;

  constructor(targets: ByKind<Target>) {
    this.#targets = targets;
    this.#probe = this.#connect();
  }

  /** The probe for the next call. A call that has begun must end on the probe that it began on. */
  get probe(): Probe {
    const probe = this.#probe;
    if (!probe.isCurrent || (!probe.stage.running && this.#cannotStartRun())) this.#probe = this.#connect();
    return this.#probe;
  }

  /** The stage whose figures are this place's. A closed owner can still read those of its own stage. */
  get stage(): Stage {
    return (this.#probe.isCurrent ? this.#probe : this.probe).stage;
  }

  /** The stages that calls have gone to since the last reset. */
  stages(): Stage[] {
    const stages = new Set([this.#stages.throughput, this.#stages.latency]);
    return [...stages].filter((stage): stage is Stage => stage?.discarded === false);
  }

  /**
   * Two changes give no notice: the program may have set SINKMETER, and an unnamed stage, which leaves the registry
   * when its owner closes, may find it full.
   */
  #cannotStartRun(): boolean {
    const { enabled, stage, table } = this.#probe;
    return enabled && (!table.enabled || (stage.ownerKind !== undefined && !table.hasPlaceFor(stage)));
  }

  #connect(): Probe {
    const { throughput, latency } = this.#targets;
    const first = throughput && stageFor('throughput', throughput, this.#stages.throughput);
    const sharedOwnStage = throughput?.unnamed === true && throughput.table === latency?.table ? first : undefined;
    const second = latency && stageFor('latency', latency, sharedOwnStage ?? this.#stages.latency);
    this.#stages = {
      throughput: first?.discarded === false ? first : this.#stages.throughput,
      latency: second?.discarded === false ? second : this.#stages.latency,
    };
    return new Probe(this.#targets, { throughput: first, latency: second });
  }
}
