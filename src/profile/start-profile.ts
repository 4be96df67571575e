import { A_REGISTRY } from '../options/option-rules.js';
import '../platform/well-known-symbols.js';
import { tableOf, type TrackerRegistry } from '../registry/tracker-registry.js';
import { checkOptions } from '../validation/check-options.js';
import type { Profile } from './profile.js';
import { recordProfile } from './record-profile.js';

/** Options of `startProfile`. */
export interface ProfileOptions {
  /**
   * The registry whose stages are profiled, by its clock.
   * @default the default registry
   */
  registry?: TrackerRegistry | undefined;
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
  const table = tableOf(checkOptions('startProfile', options, { registry: A_REGISTRY }).registry);
  const { stop } = recordProfile(table);
  return { stop, [Symbol.dispose]: stop };
}
