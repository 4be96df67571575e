import type { Notice } from '../core/stages/notice.js';
import { formatAmount } from './auto-units.js';
import { formatDuration, formatFixed, formatWait } from './format-number.js';
import { plainText } from './plain-text.js';

const MAX_FAULT_LENGTH = 300;

/** Puts a notice into words. */
export function noticeLine(name: string, notice: Notice): string {
  return plainText(`[${name}] ${describe(notice)}`);
}

function describe(notice: Notice): string {
  switch (notice.type) {
    case 'problem':
    case 'limit':
      return notice.text;
    case 'fault':
      return `${notice.source} failed, so ${notice.outcome}: ${describeFault(notice.fault)}`;
    case 'stalled':
      return `Stalled: ${formatFixed(notice.inFlight)} in flight, and none has finished for ${formatWait(notice.ms)}`;
    case 'unwritten':
      return `${formatAmount(notice.items, notice.itemsName)} ${notice.items === 1 ? 'was' : 'were'} accepted but never written`;
    case 'recovered':
      return `Recovered after a stall of ${formatWait(notice.ms)}`;
    case 'slow': {
      const limit = `the limit of ${formatDuration(notice.limitMs)}`;
      const heldBack = `${formatFixed(notice.heldBack)} more held back since the last warning`;
      const trace = notice.traceId === undefined ? '' : `, in trace ${notice.traceId}`;
      return `Slow call: ${formatDuration(notice.ms)}, over ${limit}${notice.heldBack > 0 ? ` (${heldBack})` : ''}${trace}`;
    }
  }
}

function describeFault(fault: unknown): string {
  try {
    const message = (fault as { message?: unknown } | undefined)?.message;
    return String(message ?? fault).slice(0, MAX_FAULT_LENGTH);
  } catch {
    return 'what it threw cannot be shown';
  }
}
