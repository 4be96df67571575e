import type { Notice } from '../core/stages/notice.js';
import { noticeLine } from './notice-line.js';

/** What `registry.onWarning` receives. */
export interface Warning {
  /** The stage, or `sinkmeter` for a warning about the whole registry. */
  name: string;
  /**
   * `slow` is for `slowMs`, and `stall` and `recovered` are for `stallAfterMs`. Items that were accepted but never
   * written are a `stall` too. A `fault` says that one of your functions failed or that a figure may be wrong, and a
   * `limit` says that further figures are added up as overflow.
   */
  kind: 'slow' | 'stall' | 'recovered' | 'fault' | 'limit';
  /** The log line. */
  message: string;
  /** For a slow call in an OpenTelemetry trace. */
  traceId?: string;
}

const KINDS: Record<Notice['type'], Warning['kind']> = {
  slow: 'slow',
  stalled: 'stall',
  unwritten: 'stall',
  recovered: 'recovered',
  fault: 'fault',
  problem: 'fault',
  limit: 'limit',
};

/** Puts a notice into words and fields. */
export function toWarning(name: string, notice: Notice): Warning {
  const traceId = notice.type === 'slow' ? notice.traceId : undefined;
  return {
    name,
    kind: KINDS[notice.type],
    message: noticeLine(name, notice),
    ...(traceId !== undefined && { traceId }),
  };
}
