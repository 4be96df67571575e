import type { Attributes, MeterProvider, Observable } from '@opentelemetry/api';
import type { Collection } from './merge-collection.js';

// All that sinkmeter knows of the private fields of @opentelemetry/sdk-metrics, which versions 2 and 3 have in common.
// Each is for a figure that the API gives no way to get right. With any other provider, these functions do nothing.

/** The public part of a reader that sinkmeter uses. */
export interface Reader {
  collect(...args: unknown[]): Promise<Collection>;
}

/** Gives the attributes that a view keeps of a series. */
export type AttributeFilter = (attributes: Attributes) => Attributes;

interface SdkProvider {
  _sharedState?: { metricCollectors?: { _metricReader?: Reader }[] };
}

interface SdkObservable {
  _metricStorages?: { _attributesProcessor?: { process: AttributeFilter } }[];
}

interface SdkInstrument {
  _writableMetricStorage?: { _backingStorages?: unknown[] };
}

/** The readers of a provider. */
export function readersOf(provider: MeterProvider): Reader[] {
  return (provider as SdkProvider)._sharedState?.metricCollectors?.flatMap((each) => each._metricReader ?? []) ?? [];
}

/** A filter for each view of an instrument. With no view, there is one that keeps everything. */
export function attributeFiltersOf(instrument: Observable): AttributeFilter[] {
  const storages = (instrument as SdkObservable)._metricStorages ?? [];
  const processors = new Set(storages.map((storage) => storage._attributesProcessor));
  if (processors.size === 0) processors.add(undefined);
  return [...processors].map((processor) => (attributes) => processor?.process(attributes) ?? attributes);
}

/** Where two views match an instrument and neither renames it, the SDK would record each value twice in one series. */
export function recordOnce<Instrument extends object>(instrument: Instrument): Instrument {
  const storage = (instrument as SdkInstrument)._writableMetricStorage;
  if (storage?._backingStorages) storage._backingStorages = [...new Set(storage._backingStorages)];
  return instrument;
}
