import type { Probe } from '../tracking/probe.js';
import type { Tally } from '../tracking/tally.js';

/** Any function. */
export type Method = (this: unknown, ...args: unknown[]) => unknown;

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
