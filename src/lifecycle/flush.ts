import { finishStages, type Stage } from '../core/stages/stage.js';
import { prototypeChain } from '../platform/prototype-chain.js';
import { shared } from '../platform/shared-state.js';
import { checkValue } from '../validation/check-options.js';
import { AN_OBJECT } from '../validation/value-rules.js';
import { lifecycleOf } from './lifecycle.js';

declare module '../platform/shared-state.js' {
  interface SharedState {
    stageSources?: WeakMap<object, Set<StageSource>>;
  }
}

/** Knows which stages an instance's calls go to. */
export interface StageSource {
  stagesOf(instance: object): Stage[];
}

const sources = (shared.stageSources ??= new WeakMap());

/** Makes a source's stages those of `home`, and of all that inherits from it. */
export function addStageSource(home: object, source: StageSource): void {
  sources.set(home, (sources.get(home) ?? new Set<StageSource>()).add(source));
}

/**
 * Writes the final reports of every stage that an instance's methods feed, inherited ones included. It closes nothing,
 * and the instance may go on working: its next item starts a new run. Give a class to report its static methods.
 */
export function flush(instance: object): void {
  checkValue('flush', 'the instance', instance, AN_OBJECT);
  const lifecycle = lifecycleOf(instance);
  if (lifecycle.destination !== undefined) flush(lifecycle.destination);
  reportStagesOf(instance);
}

/** As `flush`, for the instance's own stages alone. */
export function reportStagesOf(instance: object): void {
  const ofChain = prototypeChain(instance).flatMap((home) => [...(sources.get(home) ?? [])]);
  const stages = new Set(ofChain.flatMap((source) => source.stagesOf(instance)));
  finishStages(stages);
  const own = [...stages].filter((stage) => stage.ownerKind !== undefined);
  for (const stage of own) stage.release();
  const lifecycle = lifecycleOf(instance);
  if (own.length === 0 || lifecycle.inFlight === 0) return;
  // Calls still in flight bring these stages back, and no one else will ever close them.
  lifecycle.onIdle(() => {
    finishStages(own);
    for (const stage of own) stage.release();
  });
}
