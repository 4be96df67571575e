import type { Trace } from '../core/recording/tracer.js';
import type { MonitorCore } from './monitor-core.js';
import { Neighbours } from './neighbours.js';
import { Backpressure } from './backpressure.js';

/**
 * One stream or subscription, as a monitor sees it. Adapters tell it of each moment and do no measuring themselves.
 * It starts at the first sign of life, only its first ending counts, and no method throws.
 */
export abstract class StreamRecorder {
  readonly neighbours = new Neighbours();
  #backpressure: Backpressure | undefined = undefined;
  protected readonly monitor: MonitorCore;
  #trace: Trace | undefined = undefined;
  #running = false;
  #ended = false;

  constructor(monitor: MonitorCore) {
    this.monitor = monitor;
  }

  /** Set while a profile follows the stream. With none, a look at this is all that adapters pay. */
  get backpressure(): Backpressure | undefined {
    return this.#backpressure;
  }

  /** Downstream is ready for an element. This may be said again before one comes. */
  downstreamReady(): void {
    this.startUnlessEnded();
    if (this.#backpressure !== undefined) this.syncWithProfile()?.setDownstreamReady(true);
  }

  /** An element goes downstream next. */
  outputSent(): void {
    const backpressure = this.#backpressure && this.syncWithProfile();
    if (backpressure === undefined) return;
    this.neighbours.outputSent(this.monitor.probe.stage);
    backpressure.setDownstreamReady(false);
  }

  /** The last element has gone by. */
  complete(): void {
    this.#end('finished', true);
  }

  /** Downstream needs no more. */
  cancel(): void {
    this.#end('finished', false);
  }

  /** An error or an abort ended the stream. */
  fail(): void {
    this.#end('failed', false);
  }

  /** Starts recording if need be, and says whether the stream has yet to end. */
  protected startUnlessEnded(): boolean {
    if (this.#running) return true;
    if (this.#ended) return false;
    this.#running = true;
    this.monitor.streamStarted();
    this.syncWithProfile(true);
    return true;
  }

  /** Joins a profile that has started, or leaves one that has stopped. */
  protected syncWithProfile(fromStart = false): Backpressure | undefined {
    if (!this.#running) return undefined;
    const { trace, stage } = this.monitor.probe;
    if (trace === this.#trace) return this.#backpressure;
    this.#trace = trace;
    if (trace === undefined) return (this.#backpressure = undefined);
    this.neighbours.profileStarted(stage, fromStart);
    this.#backpressure?.moveTo(() => trace.openStream());
    return (this.#backpressure ??= new Backpressure(trace.openStream()));
  }

  /** Tells a profile, if there is one, that an element has come from upstream. */
  protected inputTaken(): Backpressure | undefined {
    const backpressure = this.syncWithProfile();
    if (backpressure === undefined) return undefined;
    this.neighbours.inputTaken(this.monitor.probe.stage, backpressure.profiled);
    backpressure.profiled.took();
    return backpressure;
  }

  /** Lets go of the elements under way, just before the final report. */
  protected abstract abandonPending(completed: boolean): void;

  #end(state: 'finished' | 'failed', completed: boolean): void {
    if (!this.startUnlessEnded()) return;
    this.#running = false;
    this.#ended = true;
    this.#backpressure?.profiled.end();
    this.#backpressure = this.#trace = undefined;
    this.neighbours.end();
    this.abandonPending(completed);
    this.monitor.streamEnded(state);
  }
}
