import type { Counter, UpDownCounter } from '@opentelemetry/api';
import type { SeriesId } from './limited-series.js';
import { recordOnce } from './sdk-internals.js';

/** The total that one source has in a series. */
export interface Reading {
  readonly id: SeriesId;
  /** The same object for as long as its totals do not start again from zero. */
  readonly source: object;
  readonly total: number;
}

/** The totals of each source in a series: those that the counter has, and those that are being read. */
interface FedSeries {
  readonly id: SeriesId;
  readonly exported: ReadonlyMap<object, number>;
  readonly current: Map<object, number>;
}

/**
 * Brings an ordinary counter up to date with totals, at each collection. An observable counter would not do: where a
 * view drops an attribute, the SDK keeps only the last of the series that become one.
 */
export class CounterFeed {
  readonly #counter: Counter | UpDownCounter;
  readonly #mayFall: boolean;
  /** In the order of their first reading, so that past the SDK's limit the same series overflow each time. */
  readonly #series = new Map<string, FedSeries>();

  constructor(counter: Counter | UpDownCounter, { mayFall }: { mayFall: boolean }) {
    this.#counter = recordOnce(counter);
    this.#mayFall = mayFall;
  }

  update(readings: readonly Reading[]): void {
    for (const { id, source, total } of readings) {
      const series: FedSeries = this.#series.get(id.key) ?? { id, exported: new Map(), current: new Map() };
      this.#series.set(id.key, series);
      // Items that are taken back lower a total for a moment. A counter waits until it has caught up.
      series.current.set(source, this.#mayFall ? total : Math.max(total, series.exported.get(source) ?? 0));
    }
    for (const [key, { id, exported, current }] of this.#series) {
      let delta = 0;
      for (const [source, total] of current) delta += total - (exported.get(source) ?? 0);
      for (const [source, total] of exported) if (this.#mayFall && !current.has(source)) delta -= total;
      // Adding 0 keeps an idle series in the exports of a reader that takes deltas.
      this.#counter.add(delta, id.attributes);
      if (current.size === 0) this.#series.delete(key);
      else this.#series.set(key, { id, exported: current, current: new Map() });
    }
  }
}
