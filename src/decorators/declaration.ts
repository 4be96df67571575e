import type { MeterKind, Settings } from '../core/meters/settings.js';
import { Binding, type Plan } from '../core/recording/binding.js';
import { nextSerial, toSettings } from '../options/to-settings.js';
import { tableOf, type TrackerRegistry } from '../registry/tracker-registry.js';
import { type NameFunction, nameOfInstance } from './instance-name.js';
import { callsBackByDefault, countingFor } from './stream-methods.js';

/** The checked options of one decorator, as far as they are read here. */
export interface DeclaredOptions {
  readonly name?: string | NameFunction | undefined;
  /** Follows a name that stands for the class. */
  readonly nameSuffix?: string | undefined;
  readonly registry?: TrackerRegistry | undefined;
  readonly metricsLabel?: string | undefined;
  readonly callback?: boolean | undefined;
}

/** What a stage is called where the options do not say. */
export interface DefaultName {
  readonly name: string;
  /** Nothing tells this owner from others, so it gets a stage of its own. */
  readonly unnamed: boolean;
}

/** Options that hold for both decorators when only one gives them. */
const SHARED = new Set(
  'name nameSuffix registry logger metricsLabel attributes maxAttributeSets isFailure callback'.split(' '),
);

/** What the decorators say of one method, wherever they stand among others. */
export class Declaration {
  readonly key: PropertyKey;
  readonly #defaultName: (instance: unknown) => DefaultName;
  readonly #given: Partial<Record<MeterKind, { options: DeclaredOptions; serial: number }>> = {};
  #resolved: Partial<Record<MeterKind, { options: DeclaredOptions; settings: Settings }>> = {};

  constructor(key: PropertyKey, defaultName: (instance: unknown) => DefaultName) {
    this.key = key;
    this.#defaultName = defaultName;
  }

  get takesCallback(): boolean {
    const { throughput, latency } = this.#given;
    return throughput?.options.callback ?? latency?.options.callback ?? callsBackByDefault(this.key);
  }

  get namedByInstance(): boolean {
    return Object.values(this.#given).some(({ options }) => typeof options.name === 'function');
  }

  measures(kind: MeterKind): boolean {
    return kind in this.#given;
  }

  /** Whether one kind goes already to the registry and the stage that some options ask for, where they do ask. */
  feeds(kind: MeterKind, { name, nameSuffix = '', registry }: DeclaredOptions): boolean {
    if (!this.measures(kind)) return false;
    const { options } = this.#resolve(kind);
    if (registry !== undefined && tableOf(registry) !== tableOf(options.registry)) return false;
    if (typeof name !== 'string' || typeof options.name === 'function')
      return name === undefined || name === options.name;
    const own =
      options.name === undefined ? this.#defaultName(undefined).name : options.name + (options.nameSuffix ?? '');
    return name + nameSuffix === own;
  }

  /** Sets the options of one kind, in place of any earlier ones. */
  declare(kind: MeterKind, options: DeclaredOptions): void {
    this.#given[kind] = { options, serial: nextSerial() };
    this.#resolved = {};
  }

  /** Ties an instance's calls to the stages of some kinds. */
  bind(kinds: Iterable<MeterKind>, instance: unknown): Binding {
    const plan: Plan = {};
    const faults: unknown[] = [];
    for (const kind of kinds) {
      const { options, settings } = (this.#resolved[kind] ??= this.#resolve(kind));
      const given =
        typeof options.name === 'function' ? nameOfInstance(options.name, instance) : { name: options.name };
      if ('fault' in given) faults.push(given.fault);
      const name = 'name' in given ? given.name : undefined;
      const naming = name === undefined ? this.#defaultName(instance) : { name: name + (options.nameSuffix ?? '') };
      plan[kind] = { table: tableOf(options.registry), settings, ...naming };
    }
    const binding = new Binding(plan);
    if (faults.length > 0) binding.probe.stage.faulted('name', 'such instances are counted under this name', faults[0]);
    return binding;
  }

  #resolve(kind: MeterKind): { options: DeclaredOptions; settings: Settings } {
    const own = this.#given[kind]!;
    const other = this.#given[kind === 'latency' ? 'throughput' : 'latency'];
    const shared = Object.entries(other?.options ?? {}).filter(([key]) => SHARED.has(key));
    const options: DeclaredOptions = {
      ...Object.fromEntries(shared),
      ...(own.options.name !== undefined && { nameSuffix: undefined }),
      ...own.options,
    };
    const serial = Math.max(own.serial, other?.serial ?? 0);
    return { options, settings: toSettings(kind, options, serial, kind === 'throughput' ? countingFor(this.key) : {}) };
  }
}
