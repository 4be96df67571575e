import { cut, widthOf } from './columns.js';

const GAP = '  ';

/** A row of a table. */
export interface TextRow {
  /** Goes before the name, and `under` before each further line of the row. Both are equally wide. */
  readonly branch?: string;
  readonly under?: string;
  readonly name: string;
  readonly figures: readonly string[];
}

/** Lines up rows in at most `width` columns. A name that does not fit is kept whole, with its figures below it. */
export function textTable(rows: readonly TextRow[], width: number): string[] {
  const widest = (texts: string[]): number => texts.reduce((most, text) => Math.max(most, widthOf(text)), 0);
  const widths = rows[0]!.figures.map((_, column) => widest(rows.map(({ figures }) => figures[column]!)));
  const room = width - widths.reduce((sum, each) => sum + GAP.length + each, 0);
  const labels = rows.map(({ branch = '', name }) => branch + name);
  const nameWidth = Math.min(room, widest(labels));
  return rows.flatMap(({ branch = '', under = '', name, figures }, index) => {
    const cells = figures.map((figure, column) => GAP + figure.padStart(widths[column]!)).join('');
    const line = (label: string): string => (label + ' '.repeat(nameWidth - widthOf(label)) + cells).trimEnd();
    if (widthOf(labels[index]!) <= nameWidth) return [line(labels[index]!)];
    const pieces = cut(name, width - branch.length).map((piece, at) => (at === 0 ? branch : under) + piece);
    return [...pieces, line(under.slice(0, nameWidth))];
  });
}
