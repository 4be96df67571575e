// The tables in test/compat/README.md, which have one row for each combination.
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { format, resolveConfig } from 'prettier';
import { ROOT } from '../../../scripts/compile.mjs';

const PAGE = join(ROOT, 'test/compat/README.md');
const TABLES = /(?<=<!-- combinations -->\n)[^]*(?=<!-- end of combinations -->)/;

/** The row of a combination that has passed. */
export function rowOf({ name, checks }, used) {
  return `| \`${name}\` | ${checks} | ${[...used].join(', ')} |`;
}

/** The rows on the page, by the name of their combination. */
function publishedRows() {
  const lines = TABLES.exec(readFileSync(PAGE, 'utf8'))[0].split('\n');
  const rows = lines.filter((line) => line.startsWith('| `')).map((line) => line.replaceAll(/ +/g, ' '));
  return new Map(rows.map((row) => [row.split('`')[1], row]));
}

/** Says where the page differs from the rows of this run, or lists a combination that does not exist. */
export function tableDifferences(groups, rows) {
  const published = publishedRows();
  const names = Object.values(groups).flatMap((group) => group.map(({ name }) => name));
  return [
    ...[...rows]
      .filter(([name, row]) => published.get(name) !== row)
      .map(([name, row]) => `published: ${published.get(name) ?? 'nothing'}\nran:       ${row}`),
    ...[...published].filter(([name]) => !names.includes(name)).map(([, row]) => `published, but never run: ${row}`),
  ];
}

/** Puts the rows of this run on the page. A combination that was not run keeps the row that it has. */
export async function writeTables(groups, rows) {
  const all = new Map([...publishedRows(), ...rows]);
  const tables = Object.entries(groups).map(([title, group]) => {
    const body = group.flatMap(({ name }) => all.get(name) ?? []);
    return [`\n### ${title}\n`, '| combination | checks | with |', '|---|---|---|', ...body].join('\n');
  });
  const page = readFileSync(PAGE, 'utf8').replace(TABLES, () => `${tables.join('\n')}\n\n`);
  writeFileSync(PAGE, await format(page, { ...(await resolveConfig(PAGE)), filepath: PAGE }));
}
