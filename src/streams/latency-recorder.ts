import { immediate } from '../platform/user-functions.js';
import {
  warnOfExtraOutput,
  warnOfTooManyPending,
  warnOfUnpairedInputs,
  warnOfWrongConcurrency,
} from './pairing-warnings.js';
import { PendingInput, PendingInputs } from './pending-inputs.js';
import { StreamRecorder } from './stream-recorder.js';

const DEFAULT_MAX_PENDING = 100_000;

/** Pairing in order is pairing by a key that all elements share. */
const IN_ORDER = 0;

/** Times the elements that cross a flow, by pairing its inputs with its outputs. */
export class LatencyRecorder extends StreamRecorder {
  readonly #key = this.monitor.options.key as ((element: unknown) => unknown) | undefined;
  readonly #maxPending = this.monitor.options.maxPending ?? DEFAULT_MAX_PENDING;
  readonly #concurrency = this.monitor.options.concurrency ?? Infinity;
  readonly #pending = new PendingInputs();
  /** All inputs from this one on are queued. */
  #firstQueued: PendingInput | undefined = undefined;
  /** How many inputs `maxPending` has dropped. As many outputs are skipped, so that pairing in order stays right. */
  #forgotten = 0;

  /** The flow takes an input. Returns its record, unless it cannot be paired. */
  beginInput(element: unknown): PendingInput | undefined {
    if (!this.startUnlessEnded()) return undefined;
    const { probe } = this.monitor;
    if (probe.trace !== undefined) this.inputTaken()?.inputBegan();
    const key = this.#keyOf(element);
    const series = probe.options.seriesOf(undefined, element);
    if (this.#pending.size >= this.#maxPending) warnOfTooManyPending(probe.stage, this.#maxPending);
    // The user's functions may have ended the stream.
    if (key === undefined || !this.startUnlessEnded()) return undefined;
    if (this.#pending.size >= this.#maxPending) {
      this.#forgetOldest();
      if (this.#key === undefined) this.#forgotten++;
    }
    const input = new PendingInput(key, probe, series, probe.begin(1, series));
    probe.beginStallWait(1, input.startedAt);
    input.queued = this.#pending.size + this.#forgotten >= this.#concurrency;
    if (input.queued) this.#firstQueued ??= input;
    this.#pending.add(input);
    return input;
  }

  /** Starts an input's time again, because it has been waiting for room until now. */
  restart(input: PendingInput): void {
    if (!Number.isNaN(input.startedAt)) input.startedAt = input.probe.clock();
  }

  /** Stops an input's time, because its output is ready and waits unread inside the flow. */
  stopClock(input: PendingInput): void {
    if (!Number.isNaN(input.startedAt)) input.endedAt = input.probe.clock();
  }

  /** The flow gives an output, which goes downstream next. */
  outputReadyAndSent(element: unknown): void {
    this.outputReady(element);
    this.outputSent();
  }

  /** The flow gives an output, which may wait in a buffer until `outputSent`. */
  outputReady(element: unknown): void {
    if (!this.startUnlessEnded()) return;
    this.backpressure?.output(this.#pending.size + this.#forgotten);
    const key = this.#keyOf(element);
    if (key === undefined || !this.startUnlessEnded()) return;
    if (this.#forgotten > 0) {
      this.#forgotten--;
      this.#startQueued(this.#forgotten < this.#concurrency);
      return;
    }
    const input = this.#take(key);
    if (input === undefined) {
      warnOfExtraOutput(this.monitor.probe.stage, this.#key !== undefined);
      return;
    }
    const { probe, series, startedAt } = input;
    const now = Number.isNaN(startedAt) ? startedAt : probe.clock();
    const unreadMs = now - (input.endedAt ?? now);
    this.#startQueued(!input.queued);
    probe.trace?.time(Math.max(0, now - startedAt - unreadMs));
    probe.end({ series, startedAt: startedAt + unreadMs }, 1, 0, undefined, now);
    if (input.queued) warnOfWrongConcurrency(probe.stage, this.#concurrency);
  }

  /** Runs the flow's own code, so that a profile finds the stages that it calls. */
  inside<T>(work: () => T): T {
    return this.backpressure === undefined ? work() : this.backpressure.profiled.inside(work);
  }

  /** Runs upstream or downstream code that the flow triggers, so that a profile does not charge it to the flow. */
  outside<T>(work: () => T): T {
    return this.backpressure === undefined ? work() : this.backpressure.profiled.outside(work);
  }

  protected abandonPending(completed: boolean): void {
    const unpaired = this.#pending.size + this.#forgotten;
    // With a key, inputs that were filtered out do no harm. A stream that is cut short always leaves some behind.
    if (completed && unpaired > 0 && this.#key === undefined) warnOfUnpairedInputs(this.monitor.probe.stage, unpaired);
    while (this.#pending.size > 0) this.#forgetOldest();
  }

  /** The element's key, or undefined if the user's function has none for it. */
  #keyOf(element: unknown): unknown {
    const keyOf = this.#key;
    if (keyOf === undefined) return IN_ORDER;
    const { stage } = this.monitor.probe;
    try {
      const key = immediate(keyOf(element));
      if (key === undefined) throw new TypeError('it must give an id for every input and output, got undefined');
      return key;
    } catch (fault) {
      stage.faulted('key', 'such elements are not timed', fault);
      return undefined;
    }
  }

  #take(key: unknown): PendingInput | undefined {
    const input = this.#pending.take(key);
    if (input !== undefined && input === this.#firstQueued) this.#firstQueued = input.newer;
    return input;
  }

  #forgetOldest(): void {
    this.#take(this.#pending.oldest?.key)?.probe.abandonStallWait(1);
  }

  /** Starts the time of the input that has been queued longest, if an output has made room for it. */
  #startQueued(hasRoom: boolean): void {
    const input = this.#firstQueued;
    if (input === undefined || !hasRoom) return;
    this.#firstQueued = input.newer;
    input.queued = false;
    this.restart(input);
  }
}
