import { cut, TEXT_WIDTH, widthOf } from './columns.js';

const GAP = '  ';

/** A row of a table. */
export interface TextRow {
  /** The lines of a tree that go before the name. */
  readonly branch?: string;
  /** What goes before each further line of the row. It is as wide as `branch`. */
  readonly under?: string;
  readonly name: string;
  readonly figures: readonly string[];
}

/** Lines up rows under the first, which is the header. A name that does not fit is kept whole, with its figures below. */
export function textTable(rows: readonly [TextRow, ...TextRow[]]): string[] {
  const widest = (textOf: (row: TextRow) => string): number =>
    rows.reduce((most, row) => Math.max(most, widthOf(textOf(row))), 0);
  const labelOf = ({ branch = '', name }: TextRow): string => branch + name;
  const widths = rows[0].figures.map((_, column) => widest(({ figures }) => figures[column] ?? ''));
  const room = TEXT_WIDTH - widths.reduce((sum, each) => sum + GAP.length + each, 0);
  const nameWidth = Math.max(0, Math.min(room, widest(labelOf)));
  return rows.flatMap((row) => {
    const { branch = '', under = '', name, figures } = row;
    const cells = widths.map((width, column) => GAP + (figures[column] ?? '').padStart(width)).join('');
    const line = (label: string): string => (label + ' '.repeat(nameWidth - widthOf(label)) + cells).trimEnd();
    if (widthOf(labelOf(row)) <= nameWidth) return [line(labelOf(row))];
    const pieces = cut(name, TEXT_WIDTH - branch.length).map((piece, at) => (at === 0 ? branch : under) + piece);
    return [...pieces, line(under.slice(0, nameWidth))];
  });
}
