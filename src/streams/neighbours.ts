import type { ProfiledStream } from '../core/recording/tracer.js';
import type { Stage } from '../core/stages/stage.js';
import { shared } from '../platform/shared-state.js';

declare module '../platform/shared-state.js' {
  interface SharedState {
    firstElements?: WeakMap<object, Offer>;
  }
}

/** The monitors that an engine knows to be next, and whether elements also go where it cannot follow them. */
export interface Downstream {
  readonly next: readonly Neighbours[];
  readonly uncertain: boolean;
}

/** A monitor's first element, which no monitor has been seen to take yet. */
interface Offer {
  readonly stage: Stage;
  readonly from: Neighbours;
}

const offers = (shared.firstElements ??= new WeakMap());

/**
 * Finds one stream's place among the monitors of a profile. Where its engine cannot tell, order does: the first
 * element of a pipeline reaches each monitor just after it has left the one before.
 */
export class Neighbours {
  /** Set by an adapter whose engine can tell. */
  findDownstream: (() => Downstream) | undefined = undefined;
  #ended = false;
  #feeders: Stage[] = [];
  #takesFirst = false;
  #givesFirst = false;
  #hasLooked = false;
  /** The offer that stood when this stream started. If its stream is over, it was another pipeline's. */
  #earlier: Offer | undefined = undefined;

  get ended(): boolean {
    return this.#ended;
  }

  /** A profile begins to follow the stream. In the middle of it, the order of elements tells nothing. */
  followed(stage: Stage, fromStart: boolean): void {
    this.#takesFirst = this.#givesFirst = fromStart;
    this.#hasLooked = false;
    this.#earlier = offers.get(stage.table.tracer!);
  }

  took(stage: Stage, profiled: ProfiledStream): void {
    if (this.#takesFirst && this.#feeders.length === 0) this.#takeOffer(stage.table.tracer!, profiled);
    this.#takesFirst = false;
    this.#earlier = undefined;
    if (this.#feeders.length === 0) return;
    for (const feeder of this.#feeders) if (feeder.table === stage.table) profiled.fedBy(feeder, true);
    this.#feeders = [];
  }

  gave(stage: Stage): void {
    if (this.#hasLooked) return;
    this.#hasLooked = true;
    const { next, uncertain } = this.findDownstream?.() ?? { next: [], uncertain: true };
    for (const other of next) if (!other.#feeders.includes(stage)) other.#feeders.push(stage);
    if (uncertain && this.#givesFirst) offers.set(stage.table.tracer!, { stage, from: this });
  }

  end(): void {
    this.#ended = true;
    this.#earlier = undefined;
  }

  #takeOffer(tracer: object, profiled: ProfiledStream): void {
    const offer = offers.get(tracer);
    if (offer === undefined || offer.from === this || (offer === this.#earlier && offer.from.ended)) return;
    offers.delete(tracer);
    profiled.fedBy(offer.stage, false);
  }
}
