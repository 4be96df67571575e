import type { ProfiledStream } from '../core/recording/tracer.js';
import type { Stage } from '../core/stages/stage.js';
import { shared } from '../platform/shared-state.js';

declare module '../platform/shared-state.js' {
  interface SharedState {
    firstElements?: WeakMap<object, FirstOutput>;
  }
}

/** The monitors that an engine knows to be next, and whether elements also go where it cannot follow them. */
export interface Downstream {
  readonly next: readonly Neighbours[];
  readonly uncertain: boolean;
}

/** A monitor's first element, which no monitor has been seen to take yet. */
interface FirstOutput {
  readonly stage: Stage;
  readonly from: Neighbours;
}

const firstOutputs = (shared.firstElements ??= new WeakMap());

/**
 * Finds one stream's place among the monitors of a profile. Where its engine cannot tell, order does: the first
 * element of a pipeline reaches each monitor just after it has left the one before.
 */
export class Neighbours {
  /** Set by an adapter whose engine can tell. */
  findDownstream: (() => Downstream) | undefined = undefined;
  #ended = false;
  #upstreamStages: Stage[] = [];
  #nextInputIsFirst = false;
  #isProfiledFromStart = false;
  #hasSearchedDownstream = false;
  /** The first output that was unclaimed when this stream started. If its stream is over, it was another pipeline's. */
  #firstOutputAtStart: FirstOutput | undefined = undefined;

  get ended(): boolean {
    return this.#ended;
  }

  /** A profile begins to follow the stream. In the middle of it, the order of elements tells nothing. */
  profileStarted(stage: Stage, fromStart: boolean): void {
    this.#nextInputIsFirst = this.#isProfiledFromStart = fromStart;
    this.#hasSearchedDownstream = false;
    this.#firstOutputAtStart = firstOutputs.get(stage.table.tracer!);
  }

  inputTaken(stage: Stage, profiled: ProfiledStream): void {
    if (this.#nextInputIsFirst && this.#upstreamStages.length === 0)
      this.#claimFirstOutput(stage.table.tracer!, profiled);
    this.#nextInputIsFirst = false;
    this.#firstOutputAtStart = undefined;
    if (this.#upstreamStages.length === 0) return;
    for (const upstream of this.#upstreamStages) if (upstream.table === stage.table) profiled.fedBy(upstream, true);
    this.#upstreamStages = [];
  }

  outputSent(stage: Stage): void {
    if (this.#hasSearchedDownstream) return;
    this.#hasSearchedDownstream = true;
    const { next, uncertain } = this.findDownstream?.() ?? { next: [], uncertain: true };
    for (const other of next) if (!other.#upstreamStages.includes(stage)) other.#upstreamStages.push(stage);
    if (uncertain && this.#isProfiledFromStart) firstOutputs.set(stage.table.tracer!, { stage, from: this });
  }

  end(): void {
    this.#ended = true;
    this.#firstOutputAtStart = undefined;
  }

  #claimFirstOutput(tracer: object, profiled: ProfiledStream): void {
    const output = firstOutputs.get(tracer);
    if (output === undefined || output.from === this || (output === this.#firstOutputAtStart && output.from.ended))
      return;
    firstOutputs.delete(tracer);
    profiled.fedBy(output.stage, false);
  }
}
