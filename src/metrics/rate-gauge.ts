import type { Attributes, BatchObservableResult, Meter, ObservableGauge } from '@opentelemetry/api';
import { unitePeriods } from '../core/statistics/run-periods.js';
import { seriesKey } from './attribute-names.js';
import type { ItemTotals } from './item-ledger.js';
import { instrumentArguments } from './metric-definitions.js';
import { attributeFiltersOf } from './sdk-internals.js';

interface Rate {
  attributes: Attributes;
  value: number;
}

/** `items.processing_rate` on one provider. */
export class RateGauge {
  readonly instrument: ObservableGauge;
  readonly #warn: (text: string) => void;

  constructor(meter: Meter, warn: (text: string) => void) {
    this.instrument = meter.createObservableGauge(...instrumentArguments('rate'));
    this.#warn = warn;
  }

  /** The SDK keeps only the last of the series that a view makes one, so those are added up here. */
  observe(registries: readonly ItemTotals[], result: BatchObservableResult): void {
    const filters = attributeFiltersOf(this.instrument);
    const rates = addUp(ratesOf(registries), (attributes) =>
      filters.map((filter) => seriesKey(filter(attributes))).join(' '),
    );
    for (const { attributes, value } of rates) result.observe(this.instrument, value, attributes);
    if (
      filters.length > 1 &&
      filters.some((filter) => addUp(rates, (each) => seriesKey(filter(each))).length < rates.length)
    ) {
      this.#warn(
        'Several views keep different attributes of items.processing_rate, so the rate is too low in those that keep fewer. ' +
          'Use one view for it, or take the rate of items.processed',
      );
    }
  }
}

function ratesOf(registries: readonly ItemTotals[]): Rate[] {
  const elapsedByLabel = new Map<string, number>();
  return registries
    .flatMap(({ items }) => items)
    .flatMap(({ id: { label, attributes }, processed }) => {
      const elapsed = elapsedByLabel.get(label) ?? elapsedUnitsOf(label, registries);
      elapsedByLabel.set(label, elapsed);
      return elapsed > 0 ? [{ attributes, value: processed / elapsed }] : [];
    });
}

/** The time in which any stage with the label was running, in the label's time unit. */
function elapsedUnitsOf(label: string, registries: readonly ItemTotals[]): number {
  const times = registries.flatMap((totals) => totals.times.get(label) ?? []);
  return unitePeriods(times.flatMap(({ periods }) => periods)).busyMs / (times.at(-1)?.unitMs ?? 1);
}

function addUp(rates: readonly Rate[], keyOf: (attributes: Attributes) => string): Rate[] {
  const sums = new Map<string, Rate>();
  for (const { attributes, value } of rates) {
    const key = keyOf(attributes);
    const sum = sums.get(key) ?? { attributes, value: 0 };
    sum.value += value;
    sums.set(key, sum);
  }
  return [...sums.values()];
}
