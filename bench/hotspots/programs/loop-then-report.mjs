// One long wait comes right after thousands of short ones have used up the budget of captures.
import knex from 'knex';

const db = knex({ client: 'pg', connection: {} });
const REPORT = 'select count(*) from places a, places b where a.id < 400 and a.city < b.city';

for (let id = 1; id <= 1000; id++) {
  await db('places').where({ id }).first(); // free:
}
await db.raw(REPORT); // free:
await db.destroy();
