import { readFileSync } from 'node:fs';

const rows = readFileSync(process.env.ZIPCODES, 'utf8').split('\n', 12_000);
const cities = rows.map((row) => row.split(',')[3] ?? '');
cities.toSorted((a, b) => a.localeCompare(b, 'en', { numeric: true })); // free:
cities.map((city) => city.normalize('NFD').toUpperCase()); // free:
