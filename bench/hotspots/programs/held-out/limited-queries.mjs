import pLimit from 'p-limit';
import pg from 'pg';

const pool = new pg.Pool({ max: 4 });
const limit = pLimit(4);

async function enrich(id) {
  const place = await fetch(`${process.env.SERVICE}/geocode/${id}?ms=25`); // free: const place = { text() {} };
  await place.text();
  await pool.query('select city from places where id = $1', [id]); // free:
}

await Promise.all(Array.from({ length: 130 }, (_, id) => limit(enrich, id)));
await pool.end();
