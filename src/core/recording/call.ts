import { errorTypeOf } from '../meters/error-type.js';
import { isFailedResult, itemsOf, seriesOf } from './call-inputs.js';
import { type Probe, type SeriesPair, UNTIMED } from './probe.js';
import type { Span } from './tracer.js';

/** Knows how many of one instance's calls are in flight. */
export interface CallOwner {
  callBegan(): void;
  callEnded(): void;
}

/** One call from its start to its end, with every option applied. Only the first end counts. */
export class Call {
  readonly probe: Probe;
  readonly #items: number;
  readonly #series: SeriesPair;
  #inFlight = true;
  /** The latency meter wants this call's duration. */
  readonly #sampled: boolean;
  /** Moves forward by the time for which the call stood still. */
  #startedAt: number;
  #suspendedAt = UNTIMED;
  #span: Span | undefined = undefined;
  #owner: CallOwner | undefined = undefined;

  /** Takes over a call that `probe.begin` has counted. */
  constructor(probe: Probe, items: number, series: SeriesPair, startedAt: number, span?: Span) {
    this.probe = probe;
    this.#items = items;
    this.#series = series;
    this.#sampled = !Number.isNaN(startedAt);
    this.#startedAt = startedAt;
    this.#span = span;
  }

  /** Begins a call with these arguments. */
  static begin(probe: Probe, args: readonly unknown[]): Call {
    return Call.#begin(probe, itemsOf(probe, args), seriesOf(probe, args));
  }

  static #begin(probe: Probe, items: number, series: SeriesPair): Call {
    if (probe.stallAfterMs !== undefined) probe.stage.stallWatch.began(items || 1, probe.stallAfterMs);
    const call = new Call(probe, items, series, probe.begin(items, series));
    if (!call.#sampled && probe.slowMs !== undefined) call.#startedAt = probe.timeline.now();
    call.#span = probe.trace?.open(call.#startedAt);
    return call;
  }

  /** Whether the items are the values that the call's result gives. */
  get countsEmitted(): boolean {
    return this.probe.throughputSettings?.count === 'emitted';
  }

  /** Begins another call like this one: a further subscription to its result. */
  again(): Call {
    const call = Call.#begin(this.probe, this.#items, this.#series);
    call.belongTo(this.#owner);
    return call;
  }

  /** Counts the call among an instance's calls in flight. */
  belongTo(owner: CallOwner | undefined): void {
    if (this.#owner !== undefined) return;
    this.#owner = owner;
    if (this.#inFlight) owner?.callBegan();
  }

  /** Runs the call's own code. */
  inside<T>(work: () => T): T {
    return this.#span === undefined ? work() : this.#span.inside(work);
  }

  /** Runs the caller's code that the call invokes. */
  outside<T>(work: () => T): T {
    return this.#span === undefined ? work() : this.#span.outside(work);
  }

  /** Stops the call's clock. */
  suspend(): void {
    if (!Number.isNaN(this.#startedAt)) this.#suspendedAt = this.probe.timeline.now();
    this.#span?.suspend();
  }

  resume(): void {
    this.#span?.resume();
    if (!Number.isNaN(this.#suspendedAt)) this.#startedAt += this.probe.timeline.now() - this.#suspendedAt;
    this.#suspendedAt = UNTIMED;
  }

  /** Takes the call back until `restart`: its result is lazy, and the caller may never start it. */
  withdraw(): void {
    this.suspend();
    this.#inFlight = false;
    if (this.probe.stallAfterMs !== undefined) this.probe.stage.stallWatch.withdrew(this.#items || 1);
    this.probe.withdraw(this.#items, this.#series);
    this.#owner?.callEnded();
  }

  /** Counts a withdrawn call again. The time that its method took to return is part of its duration. */
  restart(): void {
    const { probe } = this;
    this.#inFlight = true;
    this.#owner?.callBegan();
    if (probe.stallAfterMs !== undefined) probe.stage.stallWatch.began(this.#items || 1, probe.stallAfterMs);
    probe.receive(this.#items, this.#series);
    this.resume();
  }

  /** Notes a value that a generator or Observable gave. */
  emitted(): void {
    if (!this.#inFlight) return;
    if (this.probe.stallAfterMs !== undefined) this.probe.stage.stallWatch.ended(0);
    if (!this.countsEmitted) return;
    this.probe.trace?.count(1, false);
    this.probe.pass(1, this.#series);
  }

  /** Ends the call with a result, which `isFailure` may take for a failure. */
  settle(result: unknown): void {
    if (!this.#inFlight) return;
    if (isFailedResult(this.probe, result)) this.fail(result);
    else this.succeed();
  }

  succeed(): void {
    this.#end(this.#items, undefined);
  }

  fail(error: unknown): void {
    if (!this.#inFlight) return;
    // Where values are the items, a failure is the one value that did not come.
    if (this.countsEmitted) this.probe.receive(1, this.#series);
    this.#end(this.countsEmitted ? 1 : this.#items, errorTypeOf(error));
  }

  #end(items: number, errorType: string | undefined): void {
    if (!this.#inFlight) return;
    this.#inFlight = false;
    const { probe } = this;
    const watchedMs = probe.slowMs === undefined ? 0 : probe.timeline.now() - this.#startedAt;
    const endedAt = this.#span?.end(items, errorType !== undefined);
    probe.end(items, this.#series, this.#sampled ? this.#startedAt : UNTIMED, errorType, endedAt);
    if (probe.slowMs !== undefined) probe.stage.slowWatch.check(watchedMs, probe.slowMs);
    if (probe.stallAfterMs !== undefined) probe.stage.stallWatch.ended(this.#items || 1);
    this.#owner?.callEnded();
  }
}
