import { immediate } from '../../platform/user-functions.js';
import { type AttributeSet, toAttributeSet } from '../meters/attributes.js';
import type { Series } from '../meters/series.js';
import type { MeterKind } from '../meters/settings.js';
import type { Stage } from '../stages/stage.js';
import { AttributesCache } from './attributes-cache.js';

/** The series that a call's items and its duration go to. Each is absent where that kind is not measured. */
export interface CallSeries {
  readonly items: Series | undefined;
  readonly duration: Series | undefined;
  /** The attributes for the call's span, even where they are past the limit on series. */
  readonly attributes: AttributeSet;
}

/** One set of attributes can be written with its keys in several orders, and each takes a place in the cache. */
const CACHED_FOR_EACH_SET = 4;

/** Asks an `attributes` function about each call, and finds the series of some kinds for the answer. */
export class SeriesFinder {
  readonly #stage: Stage;
  readonly #kinds: readonly MeterKind[];
  readonly #ask: (...args: readonly unknown[]) => unknown;
  readonly #limit: number;
  readonly #cache: AttributesCache<CallSeries>;

  constructor(stage: Stage, kinds: readonly MeterKind[], ask: (...args: readonly unknown[]) => unknown, limit: number) {
    this.#stage = stage;
    this.#kinds = kinds;
    this.#ask = ask;
    this.#limit = limit;
    this.#cache = new AttributesCache(limit * CACHED_FOR_EACH_SET);
  }

  /** Gives undefined where the function gives nothing of use. A fault in it is warned of once. */
  find(self: unknown, ...args: unknown[]): CallSeries | undefined {
    try {
      const answer = this.#ask.call(self, ...args);
      return answer === undefined || answer === null ? undefined : (this.#cache.get(answer) ?? this.#findAnew(answer));
    } catch (fault) {
      this.#stage.faulted('attributes', 'such calls are counted without attributes', fault);
      return undefined;
    }
  }

  #findAnew(answer: object): CallSeries {
    const attributes = toAttributeSet(immediate(answer));
    const series = this.#stage.seriesFor(attributes, this.#limit);
    const seriesOf = (kind: MeterKind): Series | undefined => (this.#kinds.includes(kind) ? series : undefined);
    const found = { items: seriesOf('throughput'), duration: seriesOf('latency'), attributes };
    this.#cache.set(answer, found);
    return found;
  }
}
