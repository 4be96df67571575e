import { type AttributeSet, OVERFLOW_ATTRIBUTES } from '../core/meters/attributes.js';
import { OVERFLOW_STAGE } from '../core/stages/stage-table.js';

/** The SDK's own limit for one metric. Past it, the SDK keeps only the last of the observations that it folds. */
export const DEFAULT_MAX_SERIES = 2000;

/** The limit on the series of each metric of a registry. */
export interface SeriesLimit {
  readonly maxSeries: number;
  seriesOverflowed(): void;
}

/** A value for each combination of label and attributes, up to a limit. They outlive their stages. */
export class LabelledSets<T> {
  readonly #values = new Map<string, T>();
  readonly #labels = new Set<string>();
  readonly #limit: SeriesLimit;
  #ordinarySets = 0;

  constructor(limit: SeriesLimit) {
    this.#limit = limit;
  }

  /** The label itself, or the overflow label if it is new and there is no room. */
  admit(label: string): string {
    if (this.#labels.has(label) || this.#hasRoomFor(2)) return label;
    this.#limit.seriesOverflowed();
    return OVERFLOW_STAGE;
  }

  /** The value for a label and some attributes. With no room for those, it is the label's overflow set. */
  get(label: string, attributes: AttributeSet, create: (attributes: AttributeSet) => T): T {
    const admitted = this.admit(label);
    const labelled = { 'items.type': admitted, ...attributes };
    const key = JSON.stringify(labelled);
    let value = this.#values.get(key);
    if (value !== undefined) return value;
    this.#labels.add(admitted);
    if (attributes !== OVERFLOW_ATTRIBUTES) {
      if (!this.#hasRoomFor(1)) {
        this.#limit.seriesOverflowed();
        return this.get(admitted, OVERFLOW_ATTRIBUTES, create);
      }
      this.#ordinarySets++;
    }
    value = create(labelled);
    this.#values.set(key, value);
    return value;
  }

  values(): T[] {
    return [...this.#values.values()];
  }

  /** A place is kept for each label's overflow set, for that of the overflow label, and for the SDK's own. */
  #hasRoomFor(sets: number): boolean {
    return this.#ordinarySets + this.#labels.size + sets + 2 <= this.#limit.maxSeries;
  }
}
