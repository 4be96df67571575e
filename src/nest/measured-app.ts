import { Logger } from '@nestjs/common';
import type { ModulesContainer } from '@nestjs/core';
import { registry, type RegistryOptions } from '../registry/tracker-registry.js';
import { FeatureTrackers } from './feature-trackers.js';
import { instrumentProvider } from './instrument-provider.js';
import type { InstrumentedProvider, SinkmeterModuleOptions } from './module-options.js';
import { removeOptionLayer, setOptionLayer } from './option-layers.js';

interface Root {
  readonly serial: number;
  readonly options: RegistryOptions;
  readonly instrument: readonly InstrumentedProvider[];
}

/** What the module holds for one app, however often the app imports it. */
export class MeasuredApp {
  readonly trackers = new FeatureTrackers();
  readonly #modules: ModulesContainer;
  /** Not the app itself, so that one that is never closed can still be collected. */
  readonly #layer = Symbol('app');
  readonly #logger = new Logger('Sinkmeter');
  readonly #roots: Root[] = [];
  #closed = false;

  constructor(modules: ModulesContainer) {
    this.#modules = modules;
    this.#applyOptions();
  }

  /** Takes the options of one `forRoot`. The call that was written later wins, whichever is ready first. */
  configure({ instrument = [], ...options }: SinkmeterModuleOptions, serial: number): void {
    this.#roots.push({ serial, options, instrument });
    this.#roots.sort((a, b) => a.serial - b.serial);
    if (!this.#closed) this.#applyOptions();
  }

  /** Measures the providers in `instrument`, which exist by now. */
  start(): void {
    try {
      for (const provider of this.#instrumented()) instrumentProvider(this.#modules, provider);
    } catch (error) {
      // No one closes an app that did not start.
      this.close();
      throw error;
    }
  }

  /** Writes the final reports, and then gives the default registry its earlier options back. */
  close(): void {
    if (this.#closed) return;
    this.#closed = true;
    registry.flush();
    for (const { throughput, latency } of this.#instrumented()) {
      throughput?.registry?.flush();
      latency?.registry?.flush();
    }
    this.trackers.close();
    removeOptionLayer(this.#layer);
  }

  #instrumented(): InstrumentedProvider[] {
    return this.#roots.flatMap((root) => root.instrument);
  }

  #applyOptions(): void {
    const given = this.#roots.map((root) => root.options);
    setOptionLayer(this.#layer, Object.assign({ logger: this.#logger }, ...given) as RegistryOptions);
  }
}
