import type { Trace } from '../core/recording/tracer.js';
import type { MonitorCore } from './monitor-core.js';
import { Neighbours } from './neighbours.js';
import { Pressure } from './pressure.js';

/**
 * One stream or subscription, as a monitor sees it. Adapters tell it of each moment and do no measuring themselves.
 * It starts at the first sign of life, only its first ending counts, and no method throws.
 */
export abstract class StreamRecorder {
  readonly neighbours = new Neighbours();
  #pressure: Pressure | undefined = undefined;
  protected readonly monitor: MonitorCore;
  #trace: Trace | undefined = undefined;
  #running = false;
  #ended = false;

  constructor(monitor: MonitorCore) {
    this.monitor = monitor;
  }

  /** Set while a profile follows the stream. With none, a look at this is all that adapters pay. */
  get pressure(): Pressure | undefined {
    return this.#pressure;
  }

  /** Downstream is ready for an element. This may be said again before one comes. */
  wanted(): void {
    this.live();
    if (this.#pressure !== undefined) this.follow()?.setWanted(true);
  }

  /** An element goes downstream next. */
  gave(): void {
    const pressure = this.#pressure && this.follow();
    if (pressure === undefined) return;
    this.neighbours.gave(this.monitor.probe.stage);
    pressure.setWanted(false);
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
  protected live(): boolean {
    if (this.#running) return true;
    if (this.#ended) return false;
    this.#running = true;
    this.monitor.streamStarted();
    this.follow(true);
    return true;
  }

  /** Joins a profile that has started, or leaves one that has stopped. */
  protected follow(fromStart = false): Pressure | undefined {
    if (!this.#running) return undefined;
    const { trace, stage } = this.monitor.probe;
    if (trace === this.#trace) return this.#pressure;
    this.#trace = trace;
    if (trace === undefined) return (this.#pressure = undefined);
    this.neighbours.followed(stage, fromStart);
    this.#pressure?.moveTo(() => trace.openStream());
    return (this.#pressure ??= new Pressure(trace.openStream()));
  }

  /** Tells a profile, if there is one, that an element has come from upstream. */
  protected took(): Pressure | undefined {
    const pressure = this.follow();
    if (pressure === undefined) return undefined;
    this.neighbours.took(this.monitor.probe.stage, pressure.profiled);
    pressure.profiled.took();
    return pressure;
  }

  /** Lets go of the elements under way, just before the final report. */
  protected abstract settle(completed: boolean): void;

  #end(state: 'finished' | 'failed', completed: boolean): void {
    if (!this.live()) return;
    this.#running = false;
    this.#ended = true;
    this.#pressure?.profiled.end();
    this.#pressure = this.#trace = undefined;
    this.neighbours.end();
    this.settle(completed);
    this.monitor.streamEnded(state);
  }
}
