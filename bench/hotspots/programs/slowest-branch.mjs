import pg from 'pg';

const pool = new pg.Pool();

async function dashboard() {
  return await Promise.all([
    pool.query('select count(*) from places'), // free:
    pool.query('select count(distinct md5(city || zip)) from places'), // free:
    pool.query('select * from places where id = 1'), // free:
  ]);
}

for (let visit = 0; visit < 20; visit++) await dashboard();
await pool.end();
