import type { Tally } from '../../core/recording/call-buffer.js';
import type { Probe } from '../../core/recording/probe.js';

/** Says how the calls of one wrapper are measured. */
export interface CallSite {
  /** The call ends when its last argument is called back. */
  readonly takesCallback: boolean;
  /** Whom the calls belong to, if not their `this`. */
  readonly owner: object | undefined;
  /** `probeFor` gives one probe for all owners, so the wrapper may keep its tally here. */
  readonly sameForAll: boolean;
  tally: Tally | undefined;
  probeFor(owner: unknown): Probe;
}
