// Run by tsx.
import pg from 'pg';

interface Place {
  id: number;
  city: string;
}

async function neighbours(pool: pg.Pool, zip: number): Promise<Place[]> {
  const sql = 'select id, city from places where zip = $1';

  const { rows } = await pool.query<Place>(sql, [String(zip)]); // free: const rows: Place[] = [];
  return structuredClone(rows); // free: return rows;
}

const pool = new pg.Pool();
for (let zip = 10_000; zip < 10_500; zip++) await neighbours(pool, zip);
await pool.end();
