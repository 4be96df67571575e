import type { MeterKind } from '../core/meters/settings.js';
import { TRACKER_RULES } from '../options/option-rules.js';
import { tableOf, type TrackerRegistry } from '../registry/tracker-registry.js';
import { LatencyTracker } from '../trackers/latency-tracker.js';
import { ThroughputTracker } from '../trackers/throughput-tracker.js';
import { createOnUse } from './create-on-use.js';
import type { TrackerDefinition } from './module-options.js';

/** The trackers that one app declares with `forFeature`. */
export class FeatureTrackers {
  /** Each definition, with a number that says how late its `forFeature` was called. */
  readonly #serials = new Map<TrackerDefinition, number>();
  readonly #made: (ThroughputTracker | LatencyTracker)[] = [];

  /** Gives a definition's throughput tracker. */
  throughput(definition: TrackerDefinition, serial: number): ThroughputTracker {
    return this.#declare(ThroughputTracker, 'throughput', definition, serial);
  }

  /** Gives a definition's latency tracker. */
  latency(definition: TrackerDefinition, serial: number): LatencyTracker {
    return this.#declare(LatencyTracker, 'latency', definition, serial);
  }

  /** The registries that the definitions name. */
  registries(): TrackerRegistry[] {
    return [...this.#serials.keys()].flatMap(({ registry }) => registry ?? []);
  }

  close(): void {
    for (const tracker of this.#made) tracker.close();
  }

  /** Nest creates every provider, even one that is never injected. So a tracker is made at its first use, or it would show as zeros. */
  #declare<Tracker extends ThroughputTracker | LatencyTracker>(
    type: { new (options: object): Tracker; prototype: Tracker },
    kind: MeterKind,
    definition: TrackerDefinition,
    serial: number,
  ): Tracker {
    this.#serials.set(definition, serial);
    return createOnUse(type.prototype, () => {
      const options = Object.entries(this.#merged(definition)).filter(([key]) => key in TRACKER_RULES[kind]);
      const tracker = new type(Object.fromEntries(options));
      this.#made.push(tracker);
      return tracker;
    });
  }

  /** Merges the options of all modules that declare a stage, the latest last. Each tracker keeps its own `attributes`. */
  #merged({ name, registry, attributes }: TrackerDefinition): object {
    const ofStage = [...this.#serials]
      .filter(([other]) => other.name === name && tableOf(other.registry) === tableOf(registry))
      .sort(([, a], [, b]) => a - b);
    return Object.assign({}, ...ofStage.map(([other]) => other), { attributes }) as object;
  }
}
