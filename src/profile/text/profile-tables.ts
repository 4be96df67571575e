import { plainText } from '../../reporting/plain-text.js';
import type { CriticalPath, Profile } from '../profile.js';
import {
  formatColumns,
  formatConcurrency,
  formatCount,
  formatShare,
  hasSelfTime,
  NO_FIGURE,
  shareOf,
  streamShares,
} from '../report/format-figures.js';
import { callTree, crossReferences, depthNote, MAX_INDENT, type TreeRow } from '../report/stage-tree.js';
import { type CriticalShares, criticalShares, formatParts, sharesOutsideStages } from '../report/time-shares.js';
import { type TextRow, textTable } from './text-table.js';

const FIGURE_COLUMNS = ['items', 'rate/s', 'p50', 'p99', 'failed'];
const SHARE_WIDTH = '100%'.length;
const SELF_BAR_WIDTH = 8;
const EIGHTHS = ['', '▏', '▎', '▍', '▌', '▋', '▊', '▉'];
const [COMPUTING, WAITING] = ['█', '░'];

/** The headings of the critical path's three columns, and the width of its bar. */
interface CriticalLayout {
  readonly headings: readonly [computing: string, waiting: string, share: string];
  readonly barWidth: number;
}

const WIDE: CriticalLayout = {
  headings: [`${COMPUTING} computing`, `${WAITING} waiting`, 'critical share'],
  barWidth: 10,
};
/** Used where it lets more names stay on the line of their figures. */
const NARROW: CriticalLayout = { headings: ['computing', 'waiting', 'critical'], barWidth: 5 };

/** What each stage did. */
export function figuresTable(profile: Profile, rows: readonly TreeRow[]): string[] {
  const body = rows.map(({ stage }) => ({ name: plainText(stage.name), figures: formatColumns(profile, stage) }));
  return textTable([{ name: 'stage', figures: FIGURE_COLUMNS }, ...body]);
}

/** The tree of calls, with each stage's concurrency and its part of the critical path. */
export function criticalTable(profile: Profile, path: CriticalPath): string[] {
  const rows = callTree(profile);
  const referenceOf = crossReferences(rows);
  const tableIn = ({ headings: [computing, waiting, share], barWidth }: CriticalLayout): string[] => {
    const lastColumn = (text: string): string => text.padEnd(SHARE_WIDTH + 1 + barWidth);
    const cellsOf = (shares: CriticalShares | undefined): string[] =>
      shares === undefined
        ? [NO_FIGURE, NO_FIGURE, lastColumn(NO_FIGURE.padStart(SHARE_WIDTH))]
        : [...formatParts(shares), lastColumn(shareCell(shares.share, splitBar(shares, barWidth)))];
    const stages = rows.map((row) => {
      const figures = row.repeated
        ? ['', '', '', lastColumn(referenceOf(row))]
        : [formatConcurrency(row.stage), ...cellsOf(criticalShares(path, row.stage))];
      return treeRow(row, [formatCount(row.calls), ...figures]);
    });
    const rest = sharesOutsideStages(path).map((part) => ({ name: part.name, figures: ['', '', ...cellsOf(part)] }));
    const header = { name: 'stage', figures: ['calls', 'at once', computing, waiting, lastColumn(share)] };
    return textTable([header, ...stages, ...rest]);
  };
  const [wide, narrow] = [tableIn(WIDE), tableIn(NARROW)];
  return narrow.length < wide.length ? narrow : wide;
}

/** The one table of a profile that has no critical path. */
export function selfTimeTable(profile: Profile, rows: readonly TreeRow[]): string[] {
  const lastColumn = (text: string): string => text.padEnd(SHARE_WIDTH + 1 + SELF_BAR_WIDTH);
  const body = rows.map((row) => {
    const share = shareOf(row.stage.selfMs, profile.wallMs);
    const selfTime = hasSelfTime(row.stage) ? shareCell(share, fineBar(share)) : NO_FIGURE.padStart(SHARE_WIDTH);
    return treeRow(row, [...formatColumns(profile, row.stage), lastColumn(selfTime)]);
  });
  return textTable([{ name: 'stage', figures: [...FIGURE_COLUMNS, lastColumn('self time')] }, ...body]);
}

/** How the time of each stream monitor divides. With no monitor there is no table. */
export function monitorTable(rows: readonly TreeRow[]): string[] {
  const body = rows.flatMap(({ stage: { name, stream } }) =>
    stream ? [{ name: plainText(name), figures: streamShares(stream).map(formatShare) }] : [],
  );
  return body.length > 0
    ? textTable([{ name: 'stream monitor', figures: ['starved', 'busy', 'held back'] }, ...body])
    : [];
}

function treeRow(row: TreeRow, figures: readonly string[]): TextRow {
  const name = depthNote(row) + plainText(row.stage.name);
  if (row.parent === undefined) return { name, figures };
  let above = '';
  for (let at = row.parent; at.parent !== undefined; at = at.parent) {
    if (at.depth < MAX_INDENT) above = (at.last ? '  ' : '│ ') + above;
  }
  return { name, figures, branch: above + (row.last ? '└ ' : '├ '), under: above + (row.last ? '  ' : '│ ') };
}

function shareCell(share: number, bar: string): string {
  return `${formatShare(share).padStart(SHARE_WIDTH)} ${bar}`;
}

/** The bar's length follows the whole share, so that rounding its two parts cannot lengthen it. */
function splitBar({ computing, share }: CriticalShares, width: number): string {
  const length = Math.round(share * width);
  return COMPUTING.repeat(Math.round(shareOf(computing, share) * length)).padEnd(length, WAITING);
}

function fineBar(share: number): string {
  const eighths = Math.round(share * SELF_BAR_WIDTH * 8);
  return '█'.repeat(Math.floor(eighths / 8)) + (EIGHTHS[eighths % 8] ?? '');
}
