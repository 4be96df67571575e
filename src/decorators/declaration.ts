import { type GivenSettings, METER_KINDS, type MeterKind } from '../core/meters/settings.js';
import { Binding } from '../core/recording/binding.js';
import type { Target } from '../core/recording/target.js';
import { labelsOf } from '../lifecycle/lifecycle.js';
import { nextSerial, toSettings } from '../options/to-settings.js';
import { isObject } from '../platform/value-tests.js';
import { tableOf, type TrackerRegistry } from '../registry/tracker-registry.js';
import { batchKeyOf, type CombinedOptions } from './decorator-rules.js';
import { withLabels } from './instance-labels.js';
import { type NameFunction, nameOfInstance } from './instance-name.js';
import { keyName } from './member-names.js';
import { callsBackByDefault, countingFor } from './stream-methods.js';

/** The checked options of one decorator, as far as they are read here. */
export interface DeclaredOptions extends CombinedOptions {
  readonly name?: string | NameFunction | undefined;
  /** Added to `name` where that stands for the class: `.send`. */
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
  'name nameSuffix registry logger metricsLabel attributes maxAttributeSets isFailure callback span finishedBy'.split(
    ' ',
  ),
);

const ONE_LABEL =
  'Instances that share a stage share its metricsLabel. Give a name to each instance that has a label of its own';

/** The options that the two decorators give one method, whatever other decorators stand between them. */
export class Declaration {
  readonly key: PropertyKey;
  readonly #defaultName: (instance: unknown) => DefaultName;
  readonly #given: Partial<Record<MeterKind, { options: DeclaredOptions; serial: number }>> = {};
  #resolved: Partial<Record<MeterKind, { options: DeclaredOptions; settings: GivenSettings }>> = {};

  constructor(key: PropertyKey, defaultName: (instance: unknown) => DefaultName) {
    this.key = key;
    this.#defaultName = defaultName;
  }

  get takesCallback(): boolean | undefined {
    const { throughput, latency } = this.#given;
    return throughput?.options.callback ?? latency?.options.callback ?? (callsBackByDefault(this.key) || undefined);
  }

  /** The method that finishes this one's items, if there is one. */
  get finishedBy(): { key: PropertyKey; retries: boolean } | undefined {
    const { throughput, latency } = this.#given;
    const finishedBy = throughput?.options.finishedBy ?? latency?.options.finishedBy;
    const key = batchKeyOf({ finishedBy });
    return key === undefined
      ? undefined
      : { key, retries: typeof finishedBy === 'object' && finishedBy.retries === true };
  }

  /** How the method's items are counted: not at all, as one for each call, when a call starts, or from its result. */
  get counting(): 'none' | 'calls' | 'at start' | 'late' {
    if (!this.measures('throughput')) return 'none';
    const { count, countResult } = this.#resolve('throughput').settings;
    if (countResult !== undefined || count === 'emitted') return 'late';
    return count === undefined ? 'calls' : 'at start';
  }

  /** Whether an instance has a name, a label or attributes of its own. */
  needsOwnBinding(instance: object): boolean {
    return (
      labelsOf(instance) !== undefined ||
      Object.values(this.#given).some(({ options }) => typeof options.name === 'function')
    );
  }

  measures(kind: MeterKind): boolean {
    return kind in this.#given;
  }

  /** Whether one kind already goes to the registry and the stage that some options name. What they leave out matches. */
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
  bind(kinds: readonly MeterKind[], instance: unknown): Binding {
    const targets = kinds.map((kind) => [kind, this.#targetOf(kind, instance)] as const);
    const binding = new Binding(Object.fromEntries(targets));
    const faulty = targets.find(([, target]) => 'fault' in target);
    if (faulty) binding.stage.faulted('name', 'such instances are counted under this name', faulty[1].fault);
    const label =
      isObject(instance) && labelsOf(instance)?.metricsLabel !== undefined && targets[0]?.[1].settings.metricsLabel;
    if (label && binding.stage.shared('metricsLabel') !== label) binding.stage.warnOnce('label', ONE_LABEL);
    return binding;
  }

  /** Whether an instance's calls go to the same stage by this declaration as by another, for any kind. */
  sharesStageWith(other: Declaration, instance: unknown): boolean {
    return METER_KINDS.some((kind) => {
      if (!this.measures(kind) || !other.measures(kind)) return false;
      const [own, others] = [this.#targetOf(kind, instance), other.#targetOf(kind, instance)];
      return own.table === others.table && own.name === others.name && own.unnamed !== true;
    });
  }

  /** `fault` says why a name function gave nothing of use. */
  #targetOf(kind: MeterKind, instance: unknown): Target & { fault?: unknown } {
    const { options, settings } = (this.#resolved[kind] ??= this.#resolve(kind));
    const table = tableOf(options.registry);
    const labels = isObject(instance) ? labelsOf(instance) : undefined;
    const own = labels ? withLabels(settings, labels, instance as object, this.key) : settings;
    // An instance's name stands for the class, so a method's own name stays.
    if (labels?.name !== undefined && (options.name === undefined || options.nameSuffix !== undefined)) {
      return { table, settings: own, name: this.key === '' ? labels.name : `${labels.name}.${keyName(this.key)}` };
    }
    const given = typeof options.name === 'function' ? nameOfInstance(options.name, instance) : { name: options.name };
    const name = 'name' in given ? given.name : undefined;
    const naming = name === undefined ? this.#defaultName(instance) : { name: name + (options.nameSuffix ?? '') };
    return { table, settings: own, ...naming, ...('fault' in given && given) };
  }

  #resolve(kind: MeterKind): { options: DeclaredOptions; settings: GivenSettings } {
    const own = this.#given[kind] ?? { options: {}, serial: 0 };
    const other = this.#given[kind === 'latency' ? 'throughput' : 'latency'];
    const shared = Object.entries(other?.options ?? {}).filter(([key]) => SHARED.has(key));
    const options: DeclaredOptions = {
      ...Object.fromEntries(shared),
      ...(own.options.name !== undefined && { nameSuffix: undefined }),
      ...own.options,
    };
    const serial = Math.max(own.serial, other?.serial ?? 0);
    return { options, settings: toSettings(options, serial, kind === 'throughput' ? countingFor(this.key) : {}) };
  }
}
