import type { Histogram } from '@opentelemetry/api';
import type { AttributeSet } from '../core/meters/attributes.js';
import type { DurationRecorder } from '../core/meters/series.js';
import { BucketCounts } from './bucket-counts.js';
import { LimitedSeries, type SeriesLimit } from './limited-series.js';
import { DEFAULT_BUCKETS } from './metric-definitions.js';
import { type DurationPoint, type DurationRoute, SeriesDurations } from './series-durations.js';

/** What a table needs of its registry. */
export interface DurationTableHost {
  /** The SDK's instrument, or undefined if durations are to be kept for a producer. */
  histogramFor(boundaries: readonly number[]): Histogram | undefined;
  faulted(fault: unknown): void;
}

interface LabelRoute extends DurationRoute {
  readonly boundaries: readonly number[];
  histogram: Histogram | undefined;
}

/** One registry's series of `items.duration`. */
export class DurationTable {
  /** When the totals began, as time since 1970. */
  readonly startEpochMs = Date.now();
  readonly #host: DurationTableHost;
  readonly #routes = new Map<string, LabelRoute>();
  readonly #points: LimitedSeries<DurationPoint>;

  constructor(limit: SeriesLimit, host: DurationTableHost) {
    this.#host = host;
    this.#points = new LimitedSeries(limit, ['success', 'failure'], ({ label, attributes }) => {
      const boundaries = this.#routes.get(label)?.boundaries ?? DEFAULT_BUCKETS;
      return { attributes, uncollected: new BucketCounts(boundaries), collected: new BucketCounts(boundaries) };
    });
  }

  get isEmpty(): boolean {
    return this.#routes.size === 0;
  }

  /** A label keeps the boundaries that it is first given, because its series could not be added up otherwise. */
  recorderFor(label: string, attributes: AttributeSet, boundaries: readonly number[]): DurationRecorder {
    const admitted = LimitedSeries.admit(label, this.#points);
    return new SeriesDurations(this.#routes.get(admitted) ?? this.#addRoute(admitted, boundaries), attributes);
  }

  /** Whether a label is exported with boundaries other than these. */
  hasOtherBoundaries(label: string, boundaries: readonly number[]): boolean {
    const own = this.#routes.get(label)?.boundaries ?? boundaries;
    return own !== boundaries && own.join() !== boundaries.join();
  }

  /** Asks the host again where each label's durations go. */
  reconnect(): void {
    for (const route of this.#routes.values()) route.histogram = this.#host.histogramFor(route.boundaries);
  }

  points(): DurationPoint[] {
    return this.#points.values();
  }

  #addRoute(label: string, boundaries: readonly number[]): LabelRoute {
    const route: LabelRoute = {
      boundaries,
      histogram: this.#host.histogramFor(boundaries),
      pointFor: (attributes, errorType) => this.#points.get(label, attributes, errorType),
      faulted: (fault) => {
        this.#host.faulted(fault);
      },
    };
    this.#routes.set(label, route);
    return route;
  }
}
