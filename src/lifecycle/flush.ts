import { inFinishOrder, type Stage } from '../core/stages/stage.js';
import { checkValue } from '../validation/check-options.js';
import { AN_OBJECT } from '../validation/value-rules.js';
import { lifecycleOf, type StageSource, stageSourcesOf } from './lifecycle.js';

export type { StageSource };

/** Makes a source's stages those of `home`, and of all that inherits from it. */
export function addStageSource(home: object, source: StageSource): void {
  lifecycleOf(home).addStageSource(source);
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

/** The stages that an instance's methods have fed so far, inherited methods included. */
export function stagesOf(instance: object): Set<Stage> {
  return new Set(stageSourcesOf(instance).flatMap((source) => source.stagesOf(instance)));
}

/** As `flush`, but not for the sink that the instance forwards to. */
export function reportStagesOf(instance: object): void {
  const stages = stagesOf(instance);
  const lifecycle = lifecycleOf(instance);
  for (const stage of inFinishOrder(stages)) lifecycle.tallies.report(stage);
  const own = [...stages].filter((stage) => stage.ownerKind !== undefined);
  for (const stage of own) stage.release();
  if (own.length === 0 || lifecycle.inFlight === 0) return;
  // Calls still in flight bring these stages back, and no one else will ever close them.
  lifecycle.onIdle(() => {
    for (const stage of inFinishOrder(own)) stage.finish();
    for (const stage of own) stage.release();
  });
}
