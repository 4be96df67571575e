import { type BatchObservableResult, type Histogram, type MeterProvider, type Observable } from '@opentelemetry/api';
import { uniteSpans } from '../core/statistics/run-spans.js';
import { shared } from '../platform/shared-state.js';
import { type ItemCounts, type ItemTotals, noItems } from './item-ledger.js';
import { DEFAULT_BUCKETS, METRICS, SCOPE } from './metric-definitions.js';

declare module '../platform/shared-state.js' {
  interface SharedState {
    providerInstruments?: WeakMap<MeterProvider, ProviderInstruments>;
  }
}

type Observables = Record<Exclude<keyof typeof METRICS, 'duration'>, Observable>;

const byProvider = (shared.providerInstruments ??= new WeakMap());

/**
 * The instruments on one provider. All registries share them, because two observations with equal attributes
 * overwrite each other. The callback is never removed: that would lose all since the last collection.
 */
export class ProviderInstruments {
  /** How to read each registry that has used this provider. */
  readonly sources = new Map<object, () => ItemTotals>();
  readonly #provider: MeterProvider;
  readonly #histograms = new Map<string, Histogram>();

  static of(provider: MeterProvider): ProviderInstruments {
    const instruments = byProvider.get(provider) ?? new ProviderInstruments(provider);
    byProvider.set(provider, instruments);
    return instruments;
  }

  private constructor(provider: MeterProvider) {
    this.#provider = provider;
    const meter = provider.getMeter(SCOPE);
    const observables: Observables = {
      received: meter.createObservableCounter(...describe('received')),
      processed: meter.createObservableCounter(...describe('processed')),
      failed: meter.createObservableCounter(...describe('failed')),
      inFlight: meter.createObservableUpDownCounter(...describe('inFlight')),
      rate: meter.createObservableGauge(...describe('rate')),
    };
    meter.addBatchObservableCallback((result) => {
      observe(
        [...this.sources.values()].map((read) => read()),
        observables,
        result,
      );
    }, Object.values(observables));
  }

  /** The `items.duration` instrument with these boundaries. */
  histogram(boundaries: readonly number[]): Histogram {
    const key = boundaries.join();
    let histogram = this.#histograms.get(key);
    if (histogram === undefined) {
      // A meter keeps the first advice that it gets for a name, so other boundaries need a meter of their own.
      const scope = key === DEFAULT_BUCKETS.join() ? SCOPE : `${SCOPE}/buckets/${key}`;
      const [name, options] = describe('duration');
      const advice = { explicitBucketBoundaries: [...boundaries] };
      histogram = this.#provider.getMeter(scope).createHistogram(name, { ...options, advice });
      this.#histograms.set(key, histogram);
    }
    return histogram;
  }
}

function describe(metric: keyof typeof METRICS): [name: string, options: { description: string; unit: string }] {
  const { name, ...options } = METRICS[metric];
  return [name, options];
}

function observe(registries: ItemTotals[], observables: Observables, result: BatchObservableResult): void {
  const elapsedUnits = new Map<string, number>();
  for (const { attributes, failed } of addUp(registries.flatMap((totals) => totals.failures))) {
    result.observe(observables.failed, failed, attributes);
  }
  for (const { attributes, received, processed, inFlight } of addUp(registries.flatMap((totals) => totals.sets))) {
    result.observe(observables.received, received, attributes);
    result.observe(observables.processed, processed, attributes);
    result.observe(observables.inFlight, inFlight, attributes);

    const label = String(attributes['items.type']);
    const elapsed = elapsedUnits.get(label) ?? elapsedUnitsOf(label, registries);
    elapsedUnits.set(label, elapsed);
    if (elapsed > 0) result.observe(observables.rate, processed / elapsed, attributes);
  }
}

function addUp(sets: ItemCounts[]): Iterable<ItemCounts> {
  const sums = new Map<string, ItemCounts>();
  for (const { attributes, received, processed, failed, inFlight } of sets) {
    const key = JSON.stringify(attributes);
    const sum = sums.get(key) ?? noItems(attributes);
    sums.set(key, sum);
    sum.received += received;
    sum.processed += processed;
    sum.failed += failed;
    sum.inFlight += inFlight;
  }
  return sums.values();
}

/** The time in which any stage with the label was running, in the label's time unit. */
function elapsedUnitsOf(label: string, registries: ItemTotals[]): number {
  const times = registries.flatMap((totals) => totals.labels.get(label) ?? []);
  return uniteSpans(times.flatMap(({ spans }) => spans)).busyMs / (times.at(-1)?.unitMs ?? 1);
}
