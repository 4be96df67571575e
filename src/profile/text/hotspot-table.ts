import { plainText } from '../../reporting/plain-text.js';
import { detailsOf, type HotspotRow } from '../report/hotspot-wording.js';
import { formatParts } from '../report/time-shares.js';
import { TEXT_WIDTH, widthOf, wrap } from './columns.js';

const GAP = '  ';
const HEADINGS = ['computing', 'waiting'] as const;
const FIGURES_WIDTH = widthOf(GAP + HEADINGS.join(GAP));

/**
 * The top lines with their shares. A `file:line` is never cut, even if it is wider than the report, because a terminal
 * could not open it then. Details that do not fit beside the figures go below them.
 */
export function hotspotTable(rows: readonly HotspotRow[]): string[] {
  if (rows.length === 0) return [];
  const labelOf = ({ name, hotspot }: HotspotRow): string => plainText(hotspot ? name + GAP + hotspot.function : name);
  const fitting = rows.map((row) => widthOf(labelOf(row))).filter((width) => width <= TEXT_WIDTH - FIGURES_WIDTH);
  const labelWidth = Math.max('line'.length, ...fitting);
  const lineOf = (label: string, figures: readonly string[]): string =>
    [
      label + ' '.repeat(labelWidth - widthOf(label)),
      ...HEADINGS.map((heading, column) => (figures[column] ?? '').padStart(heading.length)),
    ].join(GAP);
  const body = rows.flatMap((row) => {
    const label = labelOf(row);
    const above = widthOf(label) > labelWidth ? [label] : [];
    const line = lineOf(above.length > 0 ? '' : label, formatParts(row));
    const details = plainText(row.hotspot ? detailsOf(row.hotspot).join(', ') : '');
    if (widthOf(line + GAP + details) <= TEXT_WIDTH || details === '')
      return [...above, (line + GAP + details).trimEnd()];
    return [...above, line, ...wrap(details, TEXT_WIDTH - GAP.length).map((piece) => GAP + piece)];
  });
  return [lineOf('line', HEADINGS), ...body];
}
