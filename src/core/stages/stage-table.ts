import { Timeline } from '../../platform/timeline.js';
import { DEFAULT_SETTINGS, type MeterKind, type Settings } from '../meters/settings.js';
import type { Tracer } from '../recording/tracer.js';
import { generation } from './generation.js';
import type { Outputs } from './outputs.js';
import { finishStages, Stage } from './stage.js';

/** The most stages in a registry, unless `maxStages` says otherwise. */
export const DEFAULT_MAX_STAGES = 10_000;

/** The stage that takes the figures of all stages past the limit. */
export const OVERFLOW_STAGE = 'sinkmeter.overflow';

/** The stages of one registry. */
export class StageTable {
  readonly outputs: Outputs;
  readonly timeline = new Timeline();
  maxStages = DEFAULT_MAX_STAGES;
  readonly #stages = new Map<string, Stage>();
  readonly #running = new Set<Stage>();
  #tracer: Tracer | undefined;
  #unnamedCount = 0;
  #finishCount = 0;

  constructor(outputs: Outputs) {
    this.outputs = outputs;
  }

  get tracer(): Tracer | undefined {
    return this.#tracer;
  }

  set tracer(tracer: Tracer | undefined) {
    this.fold();
    this.#tracer = tracer;
    generation.current++;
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

  /** Has a stage measure one kind. The overflow stage holds strangers' figures, so it takes no one's wording. */
  measure(stage: Stage, kind: MeterKind, settings: Settings): void {
    if (stage.name !== OVERFLOW_STAGE) {
      stage.measure(kind, settings);
      return;
    }
    const { logger, metricsLabel } = settings;
    const labelled = metricsLabel !== undefined && { serial: 1, metricsLabel: OVERFLOW_STAGE };
    stage.measure(kind, { ...DEFAULT_SETTINGS, logger, ...labelled });
    stage.warnOnce(
      'stages',
      `More than ${String(this.maxStages)} stages: the figures of further ones are added up here. ` +
        'Use fewer distinct names, close unnamed trackers, or raise maxStages',
    );
  }

  remove(stage: Stage): void {
    if (this.#stages.get(stage.name) !== stage) return;
    this.outputs.retire(stage);
    this.#stages.delete(stage.name);
  }

  /** Brings every stage's meters and series up to date. */
  fold(): void {
    for (const stage of this.#running) stage.fold();
  }

  flush(): void {
    finishStages(this.#running);
  }

  clear(): void {
    for (const stage of new Set([...this.#stages.values(), ...this.#running])) stage.discard();
    this.#stages.clear();
    generation.current++;
  }

  runOpened(stage: Stage): void {
    if (!this.#stages.has(stage.name)) {
      this.#stages.set(stage.name, stage);
      this.outputs.route(stage);
    }
    this.#running.add(stage);
    this.outputs.setUnreported(true);
    this.outputs.poll();
  }

  runClosed(stage: Stage): void {
    this.#running.delete(stage);
    if (this.#running.size === 0) this.outputs.setUnreported(false);
  }

  nextFinishOrder(): number {
    return ++this.#finishCount;
  }

  #add(name: string, ownerKind?: string): Stage {
    if (this.#stages.size >= this.maxStages && name !== OVERFLOW_STAGE) return this.named(OVERFLOW_STAGE);
    const stage = new Stage(this, name, ownerKind);
    this.#stages.set(name, stage);
    return stage;
  }
}
