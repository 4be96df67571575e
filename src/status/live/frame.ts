import { formatCount } from '../../profile/report/format-figures.js';
import { cut, widthOf, wrap } from '../../profile/text/columns.js';
import { plainText } from '../../reporting/plain-text.js';
import type { Progress, StatusReading } from '../read-status.js';
import { STATUS_COLUMNS, type StatusRow, statusTable } from '../status-table.js';
import { progressBar } from './progress-bar.js';
import { MAX_BARS, type RateHistory } from './rate-history.js';

const GAP = '  ';
/** Most figures are no wider than this. A column that starts so wide does not move as they change. */
const FIGURE_WIDTH = 6;
const NARROWEST_NAME = 16;
const NARROWEST_SPARKLINE = 8;
/** The columns in the order in which a narrow terminal loses them. The rate always stays. */
const DROP_ORDER = ['p50', 'in flight', 'total', 'failed', 'p99'];

const STYLES = { dim: 2, red: 31, cyan: 36 };

/** What one frame of the live table is made from, and the room that it has. */
export interface FrameInput {
  readonly reading: StatusReading;
  readonly history: RateHistory;
  readonly footer: string;
  readonly width: number;
  readonly height: number;
  readonly colour: boolean;
}

/** The widths of a row's parts. `columns` has those figures that fit, by their index in the row. */
interface Layout {
  readonly name: number;
  readonly columns: readonly { readonly index: number; readonly width: number }[];
  readonly sparkline: number;
}

/** The lines of the live table: at most `height` of them, and none wider than `width`. */
export function frameOf({ reading, history, footer, width, height, colour }: FrameInput): string[] {
  const paint = (style: keyof typeof STYLES, text: string): string =>
    colour ? `\x1b[${String(STYLES[style])}m${text}\x1b[0m` : text;
  const rule = (text: string): string => {
    const start = `── ${widthOf(text) + 6 <= width ? text : 'sinkmeter'} `;
    return paint('dim', start + '─'.repeat(width - widthOf(start)));
  };
  const { title, rows, notes } = statusTable(reading);
  const footerLines = (footer === '' ? [] : footer.split('\n'))
    .flatMap((line) => wrap(plainText(line), width))
    .slice(0, Math.floor(height / 2));
  if (rows.length === 0) return [rule('sinkmeter'), ...wrap(title, width), ...footerLines].slice(0, height);

  const progress = new Map(reading.progress);
  const room = height - 2 - notes.length - footerLines.length;
  const shown = rowsThatFit(rows, progress, room);
  const layout = layoutOf(shown, width);
  const line = (label: string, figures: readonly string[], failing = false): string => {
    const cells = layout.columns.map(({ index, width }) => {
      const cell = GAP + (figures[index] ?? '').padStart(width);
      return failing && STATUS_COLUMNS[index] === 'failed' ? paint('red', cell) : cell;
    });
    const name = shorten(label, layout.name);
    return name + ' '.repeat(layout.name - widthOf(name)) + cells.join('');
  };
  const sparklineTitle =
    layout.sparkline > 0 ? GAP + `last ${String(layout.sparkline)} s`.padStart(layout.sparkline) : '';

  // Rows keep the order in which their stages began, so that they do not jump about between frames.
  const rowOfStage = new Map(shown.map((row) => [row.stage, row]));
  const body = reading.snapshot.stages.flatMap((stage) => {
    const row = rowOfStage.get(stage);
    if (row === undefined) return [];
    const sparkline = layout.sparkline > 0 ? GAP + paint('cyan', history.sparkline(stage.name, layout.sparkline)) : '';
    const own = progress.get(stage.name);
    return [
      row.idle ? paint('dim', line(row.label, row.figures)) : line(row.label, row.figures, row.failing) + sparkline,
      ...(own ? [paint('cyan', clip(GAP + progressBar(own, width - GAP.length), width))] : []),
    ];
  });
  const left = rows.length - shown.length;
  const remarks = [...(left > 0 ? [`and ${formatCount(left)} more`] : []), ...notes];
  return [
    rule(title),
    paint('dim', line('stage', STATUS_COLUMNS) + sparklineTitle),
    ...body,
    ...remarks.map((remark) => paint('dim', clip(remark, width))),
    ...footerLines,
  ].slice(0, height);
}

/**
 * All rows, or else those with unfinished progress, and then failing and busy ones in turn, so that neither kind crowds
 * out the other. `rows` has the busiest first.
 */
function rowsThatFit(rows: readonly StatusRow[], progress: Map<string, Progress>, room: number): readonly StatusRow[] {
  const heightOf = ({ stage }: StatusRow): number => (progress.has(stage.name) ? 2 : 1);
  if (rows.reduce((sum, row) => sum + heightOf(row), 0) <= room) return rows;
  const taken = { failing: 0, healthy: 0 };
  const ranked = rows.map((row) => {
    const own = progress.get(row.stage.name);
    const turn = own && own.done < own.total ? -1 : row.failing ? 2 * taken.failing++ : 2 * taken.healthy++ + 1;
    return { row, turn };
  });
  // One line says how many are left out.
  let used = 1;
  return ranked
    .sort((a, b) => a.turn - b.turn)
    .map(({ row }) => row)
    .filter((row) => (used += heightOf(row)) <= room);
}

function layoutOf(rows: readonly StatusRow[], width: number): Layout {
  const longestName = Math.max('stage'.length, ...rows.map(({ label }) => widthOf(label)));
  let columns = STATUS_COLUMNS.map((heading, index) => ({
    index,
    width: Math.max(FIGURE_WIDTH, heading.length, ...rows.map(({ figures }) => figures[index]?.length ?? 0)),
  }));
  const room = (): number => columns.reduce((left, column) => left - GAP.length - column.width, width);
  const leastName = Math.min(longestName, NARROWEST_NAME);
  for (const heading of DROP_ORDER) {
    if (room() < leastName) columns = columns.filter(({ index }) => STATUS_COLUMNS[index] !== heading);
  }
  const forBoth = room() - GAP.length;
  if (forBoth - NARROWEST_SPARKLINE < leastName) return { name: Math.min(longestName, room()), columns, sparkline: 0 };
  const name = Math.min(longestName, forBoth - NARROWEST_SPARKLINE);
  return { name, columns, sparkline: Math.min(MAX_BARS, forBoth - name) };
}

function clip(text: string, width: number): string {
  return cut(text, width)[0] ?? '';
}

/** Names often differ only at the end, so a long one loses its middle. */
function shorten(name: string, width: number): string {
  if (widthOf(name) <= width) return name;
  const reverse = (text: string): string => Array.from(text).reverse().join('');
  const start = clip(name, Math.floor((width - 1) / 2));
  return `${start}…${reverse(clip(reverse(name), width - 1 - widthOf(start)))}`;
}
