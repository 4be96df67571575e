import type { MonitorCore } from './monitor-core.js';

/**
 * One stream or subscription, as a monitor sees it. Adapters tell it of each moment and do no measuring themselves.
 * It starts at the first sign of life, only its first ending counts, and no method throws.
 */
export abstract class Watch {
  protected readonly monitor: MonitorCore;
  #running = false;
  #ended = false;

  constructor(monitor: MonitorCore) {
    this.monitor = monitor;
  }

  /** Downstream is ready for an element. This may be said again before one comes. */
  wanted(): void {
    this.live();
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

  /** Starts the watch if need be, and says whether it has yet to end. */
  protected live(): boolean {
    if (this.#running) return true;
    if (this.#ended) return false;
    this.#running = true;
    this.monitor.streamStarted();
    return true;
  }

  /** Lets go of the elements under way, just before the final report. */
  protected abstract settle(completed: boolean): void;

  #end(state: 'finished' | 'failed', completed: boolean): void {
    if (!this.live()) return;
    this.#running = false;
    this.#ended = true;
    this.settle(completed);
    this.monitor.streamEnded(state);
  }
}
