import { instrument } from '../../decorators/instrument.js';
import type { Method } from '../../platform/method.js';
import type { TrackerRegistry } from '../../registry/tracker-registry.js';

/** Runs one piece of a stream's work as a call of its stage. The call ends when `work` calls back. */
export type TimeWork = (work: (callback: Method) => void, items: number, callback: Method) => void;

/** How a stream reports to its stage. */
export interface StreamTimer {
  readonly time: TimeWork;
  readonly countsBytes: boolean;
}

/**
 * The stages of the streams that are measured automatically. Each is one measured function that its streams share, so
 * that a stream gets none of what `instrument` adds to an object, such as disposal.
 */
export class StreamStages {
  readonly #registry: TrackerRegistry;
  readonly #timers = new Map<string, StreamTimer>();

  constructor(registry: TrackerRegistry) {
    this.#registry = registry;
  }

  /** The timer of a stage. Its first stream decides whether it counts bytes or chunks. */
  timerFor(name: string, countsBytes: boolean): StreamTimer {
    let timer = this.#timers.get(name);
    if (timer === undefined) {
      const run: TimeWork = (work, _items, callback) => {
        work(callback);
      };
      const options = { name, registry: this.#registry, callback: true };
      const itemsName = countsBytes ? 'bytes' : 'items';
      const time = instrument(run, {
        latency: options,
        throughput: { ...options, itemsName, count: (_work, items) => items },
      });
      this.#timers.set(name, (timer = { time, countsBytes }));
    }
    return timer;
  }
}
