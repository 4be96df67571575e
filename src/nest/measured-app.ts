import type { ModulesContainer } from '@nestjs/core';
import { optionsOf, registry, type RegistryOptions, tableOf } from '../registry/tracker-registry.js';
import type { AppObserver } from './app-lifecycle.js';
import { removeAppOptions, setAppOptions } from './app-options.js';
import { AppSinks } from './app-sinks.js';
import { drainLogs } from './drain-logs.js';
import { FeatureTrackers } from './feature-trackers.js';
import { AllInstrumentation } from './instrument-all.js';
import { instrumentProvider } from './instrument-provider.js';
import type { InstrumentedProvider } from './module-options.js';
import type { RootOptions } from './module-rules.js';

/** What the module holds for one app, however often the app imports it. */
export class MeasuredApp implements AppObserver {
  readonly trackers = new FeatureTrackers();
  readonly #modules: ModulesContainer;
  readonly #all: AllInstrumentation;
  readonly #sinks: AppSinks;
  /** Stands for the app among the registry's options, so that those do not keep an unclosed app in memory. */
  readonly #id = Symbol('app');
  /** The options of each `forRoot`, by the order in which the calls were made. */
  readonly #rootsBySerial = new Map<number, RootOptions>();
  readonly #measuredProviders = new Set<InstrumentedProvider>();
  #open = true;
  #started = false;

  constructor(modules: ModulesContainer) {
    this.#modules = modules;
    this.#all = new AllInstrumentation(modules);
    this.#sinks = new AppSinks(modules);
    this.#applyOptions();
  }

  /** Takes the options of one `forRoot`. The later call wins, whichever has its options ready first. */
  configure(root: RootOptions, serial: number): void {
    this.#rootsBySerial.set(serial, root);
    if (this.#open) this.#applyOptions();
  }

  instancesCreated(): void {
    if (!this.#open) return;
    // This comes first, because a client in `instrument` gains dispose methods but is still its own module's to close.
    this.#sinks.findNew();
    try {
      this.#measure();
    } catch (error) {
      // Before the start it is left to `starting`, because Nest ends the process on an error in `NestFactory.create`.
      if (this.#started) throw error;
    }
  }

  globalEnhancersAdded(enhancers: readonly unknown[]): void {
    if (this.#open && this.#roots().some((root) => root.all)) this.#all.measureGlobalEnhancers(enhancers);
  }

  starting(): void {
    if (!this.#open) this.#applyOptions();
    this.#open = this.#started = true;
    this.#measure();
    this.#all.warnOfUnmatchedExceptions();
  }

  startFailed(): void {
    this.#close();
  }

  async serversClosed(): Promise<void> {
    const disposeSinks = this.#roots()
      .flatMap((root) => root.disposeSinks ?? [])
      .at(-1);
    if (disposeSinks) await this.#sinks.dispose();
  }

  async shutDown(signal: string | undefined): Promise<void> {
    if (this.#open) this.#sinks.warnOfOpenSinks();
    // After a signal there is no `exit` event, at which lost items are warned of and loggers empty their own buffers.
    if (signal !== undefined) for (const used of this.#registries()) tableOf(used).warnOfUnwritten();
    const loggers = signal === undefined ? [] : this.#loggers();
    this.#close();
    await drainLogs(loggers);
  }

  /** Named providers go first, so that their options apply and `'all'` finds them measured. */
  #measure(): void {
    const roots = this.#roots();
    for (const provider of roots.flatMap((root) => root.providers)) {
      if (!this.#measuredProviders.has(provider)) instrumentProvider(this.#modules, provider);
      this.#measuredProviders.add(provider);
    }
    if (roots.some((root) => root.all)) this.#all.measureNewModules(roots.flatMap((root) => root.except));
  }

  /** Writes the final reports, and then gives the default registry its earlier options back. */
  #close(): void {
    if (!this.#open) return;
    this.#open = false;
    for (const used of this.#registries()) used.flush();
    this.trackers.close();
    this.#all.restore();
    removeAppOptions(this.#id);
  }

  #roots(): RootOptions[] {
    return [...this.#rootsBySerial].sort(([a], [b]) => a - b).map(([, root]) => root);
  }

  /** The default registry, and those that `instrument` names. */
  #registries(): Set<typeof registry> {
    const kinds = this.#roots().flatMap((root) => root.providers.flatMap((one) => [one.throughput, one.latency]));
    return new Set([registry, ...kinds.flatMap((options) => options?.registry ?? [])]);
  }

  /** Every logger that a final report can go to. */
  #loggers(): unknown[] {
    return [...this.#registries(), ...this.trackers.registries()].flatMap((used) => [
      optionsOf(used).logger,
      ...tableOf(used)
        .stages()
        .map((stage) => stage.shared('logger')),
    ]);
  }

  #applyOptions(): void {
    const given = this.#roots().map((root) => root.registryOptions);
    setAppOptions(this.#id, Object.assign({}, ...given) as RegistryOptions);
  }
}
