import type { BatchObservableResult, Histogram, MeterProvider } from '@opentelemetry/api';
import { shared } from '../platform/shared-state.js';
import { CounterFeed } from './counter-feed.js';
import type { ItemTotals } from './item-ledger.js';
import { type Collection, mergeCollection } from './merge-collection.js';
import { DEFAULT_BUCKETS, instrumentArguments, SCOPE } from './metric-definitions.js';
import { RateGauge } from './rate-gauge.js';
import { type Reader, readersOf, recordOnce } from './sdk-internals.js';

declare module '../platform/shared-state.js' {
  interface SharedState {
    providerInstruments?: WeakMap<MeterProvider, ProviderInstruments>;
  }
}

/** A registry, as a provider sees it. */
export interface MetricSource {
  /** Called each time that a reader collects. */
  collect(): ItemTotals;
  /** Warns once of each text. */
  warn(text: string): void;
  faulted(fault: unknown): void;
}

const byProvider = (shared.providerInstruments ??= new WeakMap());

/**
 * The instruments on one provider, which all registries share so that equal labels add up. The callback is never
 * removed: that would lose all since the last collection.
 */
export class ProviderInstruments {
  readonly #sources = new Map<object, MetricSource>();
  readonly #provider: MeterProvider;
  readonly #counters: Record<'received' | 'processed' | 'failed' | 'inFlight', CounterFeed>;
  readonly #rate: RateGauge;
  readonly #histograms = new Map<string, Histogram>();

  static of(provider: MeterProvider): ProviderInstruments {
    const instruments = byProvider.get(provider) ?? new ProviderInstruments(provider);
    byProvider.set(provider, instruments);
    return instruments;
  }

  private constructor(provider: MeterProvider) {
    this.#provider = provider;
    const meter = provider.getMeter(SCOPE);
    const rising = { mayFall: false };
    this.#counters = {
      received: new CounterFeed(meter.createCounter(...instrumentArguments('received')), rising),
      processed: new CounterFeed(meter.createCounter(...instrumentArguments('processed')), rising),
      failed: new CounterFeed(meter.createCounter(...instrumentArguments('failed')), rising),
      inFlight: new CounterFeed(meter.createUpDownCounter(...instrumentArguments('inFlight')), { mayFall: true }),
    };
    this.#rate = new RateGauge(meter, this.#warn);
    // The SDK runs this before it reads the counters, and also where a view drops the gauge.
    meter.addBatchObservableCallback(this.#collect, [this.#rate.instrument]);
    for (const reader of readersOf(provider)) this.#mergeCollectionsOf(reader);
  }

  /** Adds or replaces a source. `key` stays the same for as long as its totals do not start again from zero. */
  setSource(key: object, source: MetricSource): void {
    this.#sources.set(key, source);
  }

  /** Counters keep what they have had from the source. */
  removeSource(key: object): void {
    this.#sources.delete(key);
  }

  /** The `items.duration` instrument with these boundaries. */
  histogram(boundaries: readonly number[]): Histogram {
    const key = boundaries.join();
    let histogram = this.#histograms.get(key);
    if (histogram === undefined) {
      // A meter keeps the first advice that it gets for a name, so other boundaries need a meter of their own. It
      // differs only in its version, so that a view with `meterName` applies to it too.
      const meter = this.#provider.getMeter(SCOPE, key === DEFAULT_BUCKETS.join() ? undefined : `buckets/${key}`);
      const [name, options] = instrumentArguments('duration');
      const advice = { explicitBucketBoundaries: [...boundaries] };
      histogram = recordOnce(meter.createHistogram(name, { ...options, advice }));
      this.#histograms.set(key, histogram);
    }
    return histogram;
  }

  readonly #collect = (result: BatchObservableResult): void => {
    const registries = [...this.#sources].map(([source, registry]) => ({ source, ...registry.collect() }));
    for (const figure of ['received', 'processed', 'inFlight'] as const) {
      this.#counters[figure].update(
        registries.flatMap(({ source, items }) => items.map((each) => ({ id: each.id, source, total: each[figure] }))),
      );
    }
    this.#counters.failed.update(
      registries.flatMap(({ source, failures }) => failures.map(({ id, failed }) => ({ id, source, total: failed }))),
    );
    this.#rate.observe(registries, result);
  };

  /** Only a reader sees the SDK's metrics and its producers' together, so its `collect` is wrapped. */
  #mergeCollectionsOf(reader: Reader): void {
    const collect = reader.collect.bind(reader);
    Reflect.defineProperty(reader, 'collect', {
      configurable: true,
      writable: true,
      value: async (...args: unknown[]) => this.#merge(await collect(...args)),
    });
  }

  #merge(collection: Collection): Collection {
    try {
      return mergeCollection(collection, this.#warn);
    } catch (fault) {
      for (const source of this.#sources.values()) source.faulted(fault);
      return collection;
    }
  }

  readonly #warn = (text: string): void => {
    for (const source of this.#sources.values()) source.warn(text);
  };
}
