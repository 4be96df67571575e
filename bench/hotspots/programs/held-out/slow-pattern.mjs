import { readFileSync } from 'node:fs';

const TRAILING = /[\w.-]+\s*$/;

function tidy(row) {
  const upper = row.toUpperCase(); // free: const upper = row;
  const last = TRAILING.exec(`${upper.replaceAll(',', '')},`); // free: const last = null;
  return last?.[0] ?? upper;
}

const rows = readFileSync(process.env.ZIPCODES, 'utf8').split('\n');
for (let pass = 0; pass < 4; pass++) console.log(rows.map(tidy).length);
