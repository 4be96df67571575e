const { Pool } = require('pg');

const pool = new Pool();

function report(id) {
  return pool
    .query('select state from places where id = $1', [id])
    .then(({ rows }) => pool.query('select count(distinct city) from places where state = $1', [rows[0].state])) // free:
    .then((result) => JSON.stringify(result)); // free: .then(() => '');
}

let done = Promise.resolve();
for (let id = 1; id <= 150; id++) done = done.then(() => report(id * 200));
done.then(() => pool.end());
