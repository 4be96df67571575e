import pg from 'pg';

const pool = new pg.Pool();
for (let id = 1; id <= 1000; id++) {
  await pool.query('select * from places where id = $1', [id]); // free:
  await pool.query('select count(distinct city) from places where id between $1 and $1 + 2000', [id]); // free:
}
await pool.end();
