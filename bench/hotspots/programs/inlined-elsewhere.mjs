import { readFileSync } from 'node:fs';
import { countNear } from './inlined-elsewhere.search.mjs';

const rows = readFileSync(process.env.ZIPCODES, 'utf8').trim().split('\n').slice(1);
const latitudes = Float64Array.from(rows, (row) => Number(row.split(',')[1]));

function crowding() {
  let total = 0;
  for (let round = 0; round < 6; round++) {
    for (const latitude of latitudes) total += countNear(latitudes, latitude);
    total += rows.toSorted().length; // free:
  }
  return total;
}

console.log(crowding());
