import { checkSnapshot } from '../core/snapshots/check-snapshot.js';
import type { Snapshot } from '../core/snapshots/snapshot.js';
import { TEXT_WIDTH, wrap } from '../profile/text/columns.js';
import { type TextRow, textTable } from '../profile/text/text-table.js';
import { STATUS_COLUMNS, type StatusTable, statusTable } from './status-table.js';

/** A longer table repeats its header, so that one is always on the screen. */
const ROWS_UNDER_A_HEADER = 25;

const HEADER: TextRow = { name: 'stage', figures: STATUS_COLUMNS };
const BLANK: TextRow = { name: '', figures: STATUS_COLUMNS.map(() => '') };

/**
 * Gives a table of all stages as they are now, busiest first, in 80 columns and with no colour codes. Each has its rate,
 * p50, p99 and failures of the last minute, what is in flight, and its total.
 *
 * @example
 * console.log(renderStatus(registry.snapshot()));
 * @throws if the snapshot is malformed or of a later version.
 */
export function renderStatus(snapshot: Snapshot): string {
  checkSnapshot(snapshot, 'renderStatus: snapshot');
  return statusText(statusTable({ snapshot }));
}

/** The table as plain text. */
export function statusText({ title, rows, notes }: StatusTable): string {
  if (rows.length === 0) return wrap(title, TEXT_WIDTH).join('\n');
  const body = rows.flatMap(({ label, figures }, index): TextRow[] => [
    ...(index > 0 && index % ROWS_UNDER_A_HEADER === 0 ? [BLANK, HEADER] : []),
    { name: label, figures },
  ]);
  return [title, '', ...textTable([HEADER, ...body]), ...(notes.length > 0 ? ['', ...notes] : [])].join('\n');
}
