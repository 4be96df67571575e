import { readFile } from 'node:fs/promises';
import pg from 'pg';
import { instrument } from 'sinkmeter';

const pool = new pg.Pool();

async function enrichPlace(id) {
  await readFile(import.meta.filename); // free:
  await pool.query('select * from places where zip = $1', [String(id)]); // free:
  await pool.query('select * from places where id = $1', [id]); // free:
}

const enrich = instrument(enrichPlace, { logger: false });
for (let id = 1; id <= 400; id++) await enrich(id);
await pool.end();
