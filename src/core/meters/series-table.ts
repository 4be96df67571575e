import { type AttributeSet, OVERFLOW_ATTRIBUTES } from './attributes.js';
import { Series } from './series.js';

const NO_ATTRIBUTES_KEY = '{}';
const OVERFLOW_KEY = JSON.stringify(OVERFLOW_ATTRIBUTES);

/** Hears what happens to a table of series. */
export interface SeriesListener {
  seriesAdded(series: Series): void;
  seriesOverflowed(limit: number): void;
}

/** The series of one stage. */
export class SeriesTable {
  readonly #byKey = new Map<string, Series>();
  readonly #listener: SeriesListener;

  constructor(listener: SeriesListener) {
    this.#listener = listener;
  }

  all(): Series[] {
    return [...this.#byKey.values()];
  }

  /** The series for a set of attributes, or the overflow series when there are `limit` others. */
  forSet(attributes: AttributeSet, limit: number): Series {
    const key = JSON.stringify(attributes);
    const known = this.#byKey.get(key);
    if (known) return known;
    // Calls fall back on the set with no attributes, so it does not count towards the limit.
    const used = this.#byKey.size - Number(this.#byKey.has(NO_ATTRIBUTES_KEY));
    if (key === NO_ATTRIBUTES_KEY || used < limit) return this.#add(key, attributes);
    this.#listener.seriesOverflowed(limit);
    return this.#byKey.get(OVERFLOW_KEY) ?? this.#add(OVERFLOW_KEY, OVERFLOW_ATTRIBUTES);
  }

  #add(key: string, attributes: AttributeSet): Series {
    const series = new Series(attributes);
    this.#byKey.set(key, series);
    this.#listener.seriesAdded(series);
    return series;
  }
}
