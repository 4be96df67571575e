import { A_REGISTRY } from '../options/option-rules.js';
import '../platform/well-known-symbols.js';
import { tableOf, type TrackerRegistry } from '../registry/tracker-registry.js';
import { checkOptions } from '../validation/check-options.js';
import { A_BOOLEAN } from '../validation/value-rules.js';
import type { Profile } from './profile.js';
import { recordProfile } from './record-profile.js';

/** Options of `startProfile`. */
export interface ProfileOptions {
  /**
   * The registry whose stages are profiled, by its clock.
   * @default the default registry
   */
  registry?: TrackerRegistry | undefined;
  /**
   * Also finds the lines of the program's own code that take the most time, computing or waiting.
   * @default false
   */
  hotspots?: boolean | undefined;
}

/** A profile that is being recorded, until `stop()` or the end of its `using` block. */
export interface Profiler extends Disposable {
  /** Stops recording and gives the profile. A further call gives the same one. */
  stop(): Profile;
}

/**
 * Starts finding out which stage calls which, and where the time goes.
 *
 * @example
 * using profiler = startProfile();
 * await runPipeline();
 * console.log(renderText(profiler.stop()));
 */
export function startProfile(options?: ProfileOptions): Profiler {
  const { registry, hotspots } = checkOptions('startProfile', options, { registry: A_REGISTRY, hotspots: A_BOOLEAN });
  const { stop } = recordProfile(tableOf(registry), undefined, undefined, hotspots === true ? {} : undefined);
  return { stop, [Symbol.dispose]: stop };
}
