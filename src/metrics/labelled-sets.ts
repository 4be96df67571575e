import { type AttributeSet, OVERFLOW_ATTRIBUTES } from '../tracking/attributes.js';
import { OVERFLOW_STAGE } from '../tracking/stage-table.js';

/** The most combinations of label and attributes that a registry exports. They outlive their stages. */
export const MAX_EXPORTED_SETS = 20_000;

/** A value for each combination of label and attributes, up to a limit. */
export class LabelledSets<T> {
  readonly #values = new Map<string, T>();
  readonly #labels = new Set<string>();
  readonly #onOverflow: () => void;

  constructor(onOverflow: () => void) {
    this.#onOverflow = onOverflow;
  }

  /** The label itself, or the overflow label if it is new and there is no room. */
  admit(label: string): string {
    if (this.#labels.has(label) || this.#values.size < MAX_EXPORTED_SETS) return label;
    this.#onOverflow();
    return OVERFLOW_STAGE;
  }

  /** The value for an admitted label and some attributes. With no room for those, it is the label's overflow set. */
  get(label: string, attributes: AttributeSet, create: (attributes: AttributeSet) => T): T {
    const labelled = { 'items.type': label, ...attributes };
    const key = JSON.stringify(labelled);
    let value = this.#values.get(key);
    if (value !== undefined) return value;
    if (this.#values.size >= MAX_EXPORTED_SETS && attributes !== OVERFLOW_ATTRIBUTES) {
      this.#onOverflow();
      return this.get(label, OVERFLOW_ATTRIBUTES, create);
    }
    value = create(labelled);
    this.#values.set(key, value);
    this.#labels.add(label);
    return value;
  }

  values(): T[] {
    return [...this.#values.values()];
  }
}
