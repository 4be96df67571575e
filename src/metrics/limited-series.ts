import { type AttributeSet, OVERFLOW_ATTRIBUTES } from '../core/meters/attributes.js';
import { OTHER_ERROR } from '../core/meters/error-type.js';
import { OVERFLOW_STAGE } from '../core/stages/stage-table.js';
import { seriesKey } from './attribute-names.js';

/** The SDK's own limit for one metric. Past it, the SDK drops all attributes, `items.type` too. */
export const DEFAULT_MAX_SERIES = 2000;

/** The limit on the series of each metric of a registry. */
export interface SeriesLimit {
  maxSeries(): number;
  overflowed(): void;
}

/** What a metric has series for. Those of failures have an `error.type`. */
export type Outcome = 'success' | 'failure';

/** One series of a metric. */
export interface SeriesId {
  readonly key: string;
  readonly label: string;
  /** With `items.type`, and for failures `error.type`. */
  readonly attributes: AttributeSet;
}

/**
 * A value for each series of a metric, up to a limit. They outlive their stages.
 *
 * A series that does not fit falls back on a coarser one: first without the user's attributes, then also without the
 * class of its error. A series gets a place only along with its fallbacks, so these always fit.
 */
export class LimitedSeries<T> {
  readonly #values = new Map<string, T>();
  /** The keys of the series that have a place, whether or not they are in use. */
  readonly #places = new Set<string>();
  readonly #labels = new Set<string>();
  readonly #limit: SeriesLimit;
  readonly #outcomes: readonly Outcome[];
  readonly #create: (id: SeriesId) => T;

  constructor(limit: SeriesLimit, outcomes: readonly Outcome[], create: (id: SeriesId) => T) {
    this.#limit = limit;
    this.#outcomes = outcomes;
    this.#create = create;
    this.#addLabel(OVERFLOW_STAGE);
  }

  /** Gives a label a place in all of some metrics. If one has no room, gives the overflow label in its stead. */
  static admit(label: string, first: LimitedSeries<unknown>, ...others: LimitedSeries<unknown>[]): string {
    const all = [first, ...others];
    if (all.every((each) => each.#labels.has(label) || each.#hasRoomFor(each.#outcomes.length + 1))) {
      for (const each of all) each.#addLabel(label);
      return label;
    }
    first.#limit.overflowed();
    return OVERFLOW_STAGE;
  }

  /** The value of a series, or of the first of its fallbacks that fits. The label must come from `admit`. */
  get(label: string, attributes: AttributeSet, errorType?: string): T {
    const wanted = toId(label, attributes, errorType);
    const known = this.#values.get(wanted.key);
    if (known !== undefined) return known;
    const overflow = toId(label, OVERFLOW_ATTRIBUTES, errorType);
    if (this.#reserve(wanted, overflow)) return this.#valueOf(wanted);
    this.#limit.overflowed();
    return this.#valueOf(this.#reserve(overflow) ? overflow : toId(label, OVERFLOW_ATTRIBUTES, OTHER_ERROR));
  }

  values(): T[] {
    return [...this.#values.values()];
  }

  #addLabel(label: string): void {
    if (this.#labels.has(label)) return;
    this.#labels.add(label);
    for (const outcome of this.#outcomes) {
      this.#places.add(toId(label, OVERFLOW_ATTRIBUTES, outcome === 'failure' ? OTHER_ERROR : undefined).key);
    }
  }

  /** Gives each of some series a place, if there is room for all. */
  #reserve(...ids: SeriesId[]): boolean {
    const missing = new Set(ids.map(({ key }) => key).filter((key) => !this.#places.has(key)));
    if (missing.size > 0 && !this.#hasRoomFor(missing.size)) return false;
    for (const key of missing) this.#places.add(key);
    return true;
  }

  /** The SDK keeps one place of its limit for an overflow series of its own, so this leaves one too. */
  #hasRoomFor(series: number): boolean {
    return this.#places.size + series < this.#limit.maxSeries();
  }

  #valueOf(id: SeriesId): T {
    const value = this.#values.get(id.key) ?? this.#create(id);
    this.#values.set(id.key, value);
    return value;
  }
}

function toId(label: string, given: AttributeSet, errorType: string | undefined): SeriesId {
  const attributes = { 'items.type': label, ...given, ...(errorType !== undefined && { 'error.type': errorType }) };
  return { key: seriesKey(attributes), label, attributes };
}
