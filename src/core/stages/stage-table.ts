import { environmentSwitch } from '../../platform/environment-switch.js';
import { Timeline } from '../../platform/timeline.js';
import { type GivenSettings, type MeterKind, NO_SETTINGS } from '../meters/settings.js';
import type { SpanStarter } from '../recording/call-scope.js';
import type { Tracer } from '../recording/tracer.js';
import { generation } from './generation.js';
import type { Outputs } from './outputs.js';
import { inFinishOrder, Stage, type StageHost } from './stage.js';

/** The most stages in a registry, unless `maxStages` says otherwise. */
export const DEFAULT_MAX_STAGES = 10_000;

/** The stage that takes the figures of all stages past the limit. */
export const OVERFLOW_STAGE = 'sinkmeter.overflow';

/** The kind of owner that names the stage of a function with no name: `function#3`. */
export const UNNAMED_FUNCTION = 'function';

/** The options of a registry that its stages depend on. */
export interface TableOptions {
  readonly maxStages: number;
  readonly defaults: GivenSettings;
  /** As the code gave it. The environment may say otherwise. */
  readonly enabled: boolean;
}

/** The stages of one registry. */
export class StageTable implements StageHost {
  readonly outputs: Outputs<Stage> & SpanStarter;
  readonly timeline = new Timeline();
  readonly #stages = new Map<string, Stage>();
  readonly #unreported = new Set<Stage>();
  #options: TableOptions = { maxStages: DEFAULT_MAX_STAGES, defaults: NO_SETTINGS, enabled: true };
  #tracer: Tracer | undefined;
  #unnamedCount = 0;
  #finishCount = 0;

  constructor(outputs: Outputs<Stage> & SpanStarter) {
    this.outputs = outputs;
  }

  get options(): TableOptions {
    return this.#options;
  }

  get defaults(): GivenSettings {
    return this.#options.defaults;
  }

  /** Whether calls are measured. The SINKMETER variable wins over the option. */
  get enabled(): boolean {
    return isEnabled(this.#options.enabled);
  }

  get tracer(): Tracer | undefined {
    return this.#tracer;
  }

  set tracer(tracer: Tracer | undefined) {
    this.#tracer = tracer;
    this.renewProbes();
  }

  configure(changes: Partial<TableOptions>): void {
    const before = this.#options;
    if (!isEnabled(changes.enabled ?? before.enabled)) this.flush();
    this.#options = { ...before, ...changes };
    if (this.defaults !== before.defaults) for (const stage of this.stages()) stage.applyDefaults();
    if (this.defaults !== before.defaults || this.#options.enabled !== before.enabled) this.renewProbes();
  }

  /** Has every place in the user's code look at the registry's state again at its next call. */
  renewProbes(): void {
    generation.current++;
    // A wrapper does not look while its buffer is open.
    this.deliverDurations();
  }

  /** Hands every duration that has been measured to its recorder. */
  deliverDurations(): void {
    for (const stage of this.#unreported) stage.catchUp();
  }

  get(name: string): Stage | undefined {
    return this.#stages.get(name);
  }

  stages(): Stage[] {
    return [...this.#stages.values()];
  }

  /** The stage with this name, made if need be. */
  named(name: string): Stage {
    return this.#stages.get(name) ?? this.#add(name);
  }

  /** A new stage for a single owner, named after the owner's kind. */
  unnamed(ownerKind: string): Stage {
    let name: string;
    do name = `${ownerKind}#${String(++this.#unnamedCount)}`;
    while (this.#stages.has(name));
    return this.#add(name, ownerKind);
  }

  /** A stage that is in no table, for trackers and monitors to hold while measuring is off. */
  detached(name: string): Stage {
    const stage = new Stage(this, name);
    stage.discard();
    return stage;
  }

  /** Whether a stage is in the table, or has room to come back after `remove`. */
  hasPlaceFor(stage: Stage): boolean {
    return this.#stages.size < this.#options.maxStages || this.#stages.get(stage.name) === stage;
  }

  /** Has a stage measure one kind. */
  measure(stage: Stage, kind: MeterKind, settings: GivenSettings): void {
    if (stage.name !== OVERFLOW_STAGE) {
      stage.measure(kind, settings);
      return;
    }
    // The overflow stage mixes unrelated stages, so it uses the default settings, and makes no batch reports.
    const { logger, metricsLabel } = settings;
    const labelled = metricsLabel !== undefined && { serial: 1, metricsLabel: OVERFLOW_STAGE };
    stage.measure(kind, { ...NO_SETTINGS, reportBatchSize: Infinity, logger, ...labelled });
    stage.warnOnce(
      'stages',
      `More than ${String(this.#options.maxStages)} stages: the figures of further ones are added up here. ` +
        'Use fewer distinct names, close unnamed trackers, or raise maxStages',
      'limit',
    );
  }

  remove(stage: Stage): void {
    if (this.#stages.get(stage.name) !== stage) return;
    this.outputs.stageRemoved(stage);
    this.#stages.delete(stage.name);
  }

  flush(): void {
    for (const stage of inFinishOrder(this.#unreported)) stage.finish();
  }

  /** Warns of the items that still wait for a batch, as the process exits. */
  warnOfUnwritten(): void {
    for (const stage of [...this.#unreported]) stage.warnOfUnwritten(stage.unwritten);
  }

  clear(): void {
    for (const stage of new Set([...this.#stages.values(), ...this.#unreported])) {
      stage.discard();
      this.setUnreported(stage, false);
    }
    this.#stages.clear();
    generation.current++;
  }

  setUnreported(stage: Stage, unreported: boolean): void {
    if (unreported && !this.#stages.has(stage.name)) {
      this.#stages.set(stage.name, stage);
      this.outputs.stageChanged(stage);
    }
    if (unreported) this.#unreported.add(stage);
    else this.#unreported.delete(stage);
    this.outputs.setUnreported(this.#unreported.size > 0);
  }

  nextFinishOrder(): number {
    return ++this.#finishCount;
  }

  #add(name: string, ownerKind?: string): Stage {
    if (this.#stages.size >= this.#options.maxStages && name !== OVERFLOW_STAGE) return this.named(OVERFLOW_STAGE);
    const stage = new Stage(this, name, ownerKind);
    this.#stages.set(name, stage);
    return stage;
  }
}

function isEnabled(inCode: boolean): boolean {
  const { mode } = environmentSwitch();
  return mode === undefined ? inCode : mode !== 'off';
}
