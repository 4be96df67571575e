import { readFileSync, writeFileSync } from 'node:fs';
import { marked } from 'marked';

const rows = readFileSync(process.env.ZIPCODES, 'utf8').split('\n', 1500);
const table = [rows[0], '-,-,-,-,-,-', ...rows.slice(1)].map((row) => `|${row.replaceAll(',', '|')}|`).join('\n');

function buildPage(number) {
  const html = marked.parse(`# Page ${number}\n\n${table}`); // free: const html = table;
  writeFileSync('page.html', html); // free:
}

for (let page = 0; page < 40; page++) buildPage(page);
