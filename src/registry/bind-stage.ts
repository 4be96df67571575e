import type { MeterKind } from '../core/meters/settings.js';
import { Binding } from '../core/recording/binding.js';
import { toSettings } from '../options/to-settings.js';
import type { StageOptions } from './stage-options.js';
import { tableOf } from './tracker-registry.js';

/** Ties a tracker, sink or monitor to the stage that its checked options name, or to one named after its kind. */
export function bindStage(
  kind: MeterKind,
  ownerKind: string,
  options: Pick<StageOptions, 'name' | 'registry'>,
): Binding {
  const { name, registry } = options;
  const settings = toSettings(options);
  return new Binding({
    [kind]: { table: tableOf(registry), settings, name: name ?? ownerKind, unnamed: name === undefined },
  });
}
