// Run by tsx.
import { readFileSync } from 'node:fs';

type Row = string[];

function countRepeats(rows: Row[]): number {
  const cities: string[] = [];
  let repeats = 0;
  for (const [, , , city] of rows) {
    if (cities.includes(city))
      repeats++; // free: if (!city) repeats++;
    else cities.push(city);
  }
  return repeats;
}

const lines = readFileSync(process.env.ZIPCODES as string, 'utf8').split('\n', 28_000);
lines.sort(); // free:
console.log(countRepeats(lines.map((line) => line.split(','))));
